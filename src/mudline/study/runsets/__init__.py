"""The sets of runs that a study simulates."""
