"""Each function here gives one section of the report."""
