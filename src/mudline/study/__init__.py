"""A config made whole, the steps from its runs to its results, and `assess`, which takes them all.

Every cluster job loads `study` again, so that imports nothing slow.
"""
