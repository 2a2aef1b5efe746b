"""The diagram of a multilevel flow model."""
