"""What turns a case into time series: the built-in simulator, or a solver outside mudline."""
