"""Stored equations, their editor, and the fault tree page."""
