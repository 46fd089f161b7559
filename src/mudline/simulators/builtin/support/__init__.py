"""The support structure: a table of its kinds, its matrices, its modes and its section loads."""
