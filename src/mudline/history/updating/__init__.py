"""What measurements tell of the system variables and of the load factor."""
