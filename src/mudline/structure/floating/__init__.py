"""A floater's hull and moorings: their matrices, the waves' loads on them, and their statics."""
