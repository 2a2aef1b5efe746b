"""Design cases: a study with some lines and values changed, stored as those differences."""
