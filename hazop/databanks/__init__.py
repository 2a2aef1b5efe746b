"""Generic sets that studies share, and a study's use of them."""
