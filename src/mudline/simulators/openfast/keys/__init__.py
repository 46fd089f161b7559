"""The table of a deck's input keys, and what runs and twins make of a deck by it."""
