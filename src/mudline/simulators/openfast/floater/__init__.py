"""A floater's description from a deck: its hull, its WAMIT files and its moorings."""
