"""Which figures matter and what has failed: sweeps, what-if, diagnosis and factor graphs."""
