"""What stops a study: values that nature does not give, and unused columns that should be read."""
