"""A whole study as one file. docs/reports.md sets out the format."""
