"""Solver output files."""

from mudline.outputs.series import Series

__all__ = ["Series"]
