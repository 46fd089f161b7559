"""OpenFAST's and TurbSim's files."""

from mudline.simulators.openfast.importer import import_turbine
from mudline.simulators.openfast.turbsim import read_bts

__all__ = ["import_turbine", "read_bts"]
