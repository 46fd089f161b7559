"""A support structure's cans, its soil's reaction curves, and its welds' stress concentration."""
