"""A record's wind sea and swell: their columns, their gaps, and their place in a site model."""
