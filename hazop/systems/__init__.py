"""Stored models of every notation, with their text and diagram editors."""
