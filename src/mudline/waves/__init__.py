"""Linear long-crested waves."""

from mudline.waves.jonswap import Sea, generate_waves
from mudline.waves.kinematics import water_kinematics

__all__ = ["Sea", "generate_waves", "water_kinematics"]
