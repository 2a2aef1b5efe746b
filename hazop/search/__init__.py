"""Finding anything that a person may see, by its name or its words."""
