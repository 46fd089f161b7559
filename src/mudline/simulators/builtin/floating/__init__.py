"""A floater in the built-in simulator: its matrices, its rest, and what a run needs of it."""
