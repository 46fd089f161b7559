"""Starts, follows and stops a study's jobs, on this machine or on SLURM.

Every cluster job loads `workflow` and `launch` again, so those import nothing slow.
"""
