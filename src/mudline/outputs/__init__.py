"""Solver output files."""
