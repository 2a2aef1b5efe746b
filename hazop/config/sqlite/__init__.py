"""The database backend of the embedded set-up."""
