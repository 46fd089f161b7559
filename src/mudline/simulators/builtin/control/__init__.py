"""The turbine's steady operation, and the tuning of a controller for it."""
