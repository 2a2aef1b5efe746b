"""The HAZOP worksheet, risk ranking, actions and LOPA."""
