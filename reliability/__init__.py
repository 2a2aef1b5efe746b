"""Fault tree analysis as a plain Python library: no Django, no database, no global state."""
