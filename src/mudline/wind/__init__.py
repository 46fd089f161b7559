"""Turbulent wind fields."""

from mudline.wind.field import WindField, WindGrid
from mudline.wind.kaimal import generate_wind

__all__ = ["WindField", "WindGrid", "generate_wind"]
