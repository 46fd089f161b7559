"""A study's results as types, with their readers and writers."""
