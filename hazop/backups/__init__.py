"""A whole installation as one file. docs/backup.md sets out the format."""
