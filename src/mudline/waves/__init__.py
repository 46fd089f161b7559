"""Linear waves: one or more systems, long-crested or spread."""

from mudline.waves.jonswap import Sea, WaveSystem, generate_sea, generate_waves
from mudline.waves.kinematics import water_kinematics
from mudline.waves.spreading import Spreading

__all__ = ["Sea", "Spreading", "WaveSystem", "generate_sea", "generate_waves", "water_kinematics"]
