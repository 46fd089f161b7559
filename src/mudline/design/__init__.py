"""Which conditions and system points to simulate, and the site's mean from their results."""

from mudline.design.chaos import Chaos, fit_chaos
from mudline.design.choosing import Design, choose
from mudline.design.herding import herd, mmd
from mudline.design.integration import Estimate, integrate
from mudline.design.learning import Learned, learn
from mudline.design.quadrature import quadrature_weights
from mudline.design.system import SystemBox, system_design

__all__ = [
    "Chaos",
    "Design",
    "Estimate",
    "Learned",
    "SystemBox",
    "choose",
    "fit_chaos",
    "herd",
    "integrate",
    "learn",
    "mmd",
    "quadrature_weights",
    "system_design",
]
