"""The steps that a wind farm adds to a study."""
