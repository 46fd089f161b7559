"""A job's work on the run store: what is stored already, simulating the rest, and counting it."""
