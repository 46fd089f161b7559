"""The description of a turbine on its support structure, and its file."""

from mudline.turbine.controllers import Controller
from mudline.turbine.description import Operation, Turbine
from mudline.turbine.files import bundled_turbines, load_turbine, save_turbine

__all__ = ["Controller", "Operation", "Turbine", "bundled_turbines", "load_turbine", "save_turbine"]
