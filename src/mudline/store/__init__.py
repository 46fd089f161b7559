"""Files that outlive a job: finished runs, failed runs, and each stage's results."""
