"""A Gaussian process through the results at the system points."""

from mudline.surrogate.process import Surrogate, fit_surrogate

__all__ = ["Surrogate", "fit_surrogate"]
