"""What a config names, read and checked."""
