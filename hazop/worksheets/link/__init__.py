"""Keeps the worksheet and the equations one record. See docs/worksheet.md."""
