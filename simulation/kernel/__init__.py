"""The compiled simulator. It is the same for every model, whose functions it calls by address.

Numba's cache watches `histories.py` alone: delete `__pycache__` after a change to another file.
"""
