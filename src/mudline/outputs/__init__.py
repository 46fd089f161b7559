"""Solver output files."""

from mudline.outputs.reading import read_output
from mudline.outputs.series import Series

__all__ = ["Series", "read_output"]
