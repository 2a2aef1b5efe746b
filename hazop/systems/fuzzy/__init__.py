"""Fuzzy fault trees: their forms, pages and condition readings."""
