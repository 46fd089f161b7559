"""A turbine in service: the life that it has consumed and has left, and when to inspect it."""
