"""Running dynamic models: their jobs, and the figures that a study takes from them."""
