"""What mudline asks of SLURM, and how it follows its jobs there."""
