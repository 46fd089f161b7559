"""From load histories to Miner damage: stress, rainflow counting and S-N curves."""

from mudline.fatigue.counting import Cycles, count_cycles
from mudline.fatigue.curves import Curve, dnv_curve
from mudline.fatigue.section import Section

__all__ = ["Curve", "Cycles", "Section", "count_cycles", "dnv_curve"]
