"""Driving OpenFAST and TurbSim, and reading their input files."""

from mudline.simulators.openfast.importer import import_turbine
from mudline.simulators.openfast.turbsim import read_bts

__all__ = ["import_turbine", "read_bts"]
