"""The probability that fatigue damage exceeds what a detail can take."""

from mudline.reliability.cracks import CrackGrowth, ParisLaw
from mudline.reliability.estimators import disagreement, estimate
from mudline.reliability.growth import Growth, StressResponse
from mudline.reliability.inspections import Crack
from mudline.reliability.limit_state import LimitFunction, LimitState
from mudline.reliability.rare_event import Probability
from mudline.reliability.robustness import Perturbation, perturbed_law_indices
from mudline.reliability.sensitivity import Sensitivity, sample_sensitivity, state_sensitivity
from mudline.reliability.system import series_system
from mudline.reliability.variables import Variable
from mudline.reliability.years import History, allowed_stress, over_time

__all__ = [
    "Crack",
    "CrackGrowth",
    "Growth",
    "History",
    "LimitFunction",
    "LimitState",
    "ParisLaw",
    "Perturbation",
    "Probability",
    "Sensitivity",
    "StressResponse",
    "Variable",
    "allowed_stress",
    "disagreement",
    "estimate",
    "over_time",
    "perturbed_law_indices",
    "sample_sensitivity",
    "series_system",
    "state_sensitivity",
]
