"""Flow models on line: the plant's log, and what follows from it."""
