"""The support structure: its matrices, its modes and its section loads."""
