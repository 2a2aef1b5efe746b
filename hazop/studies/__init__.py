"""The study: its comments, targets and revisions."""
