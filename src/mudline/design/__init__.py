"""Which conditions and system points to simulate, and the site's mean from their results."""

from mudline.design.herding import herd
from mudline.design.integration import Estimate, integrate
from mudline.design.system import SystemBox, system_design

__all__ = ["Estimate", "SystemBox", "herd", "integrate", "system_design"]
