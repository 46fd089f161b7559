"""The structure that a config describes, and its welds."""
