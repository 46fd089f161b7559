"""The probability that fatigue damage exceeds what a detail can take."""

from mudline.reliability.estimators import Probability, disagreement, estimate
from mudline.reliability.limit_state import LimitState
from mudline.reliability.variables import Variable

__all__ = ["LimitState", "Probability", "Variable", "disagreement", "estimate"]
