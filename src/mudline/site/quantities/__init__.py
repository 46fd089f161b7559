"""Each quantity of wind and sea, read from its column or worked out from others."""
