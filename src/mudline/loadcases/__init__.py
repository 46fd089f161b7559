"""Load cases, the case of a single run, and what identifies that run."""
