"""Stand-ins for the simulator: over the system points, and over a wide domain of conditions."""

from mudline.surrogate.loads import LoadSurrogate, ModelUncertainty, fit_loads, model_uncertainty
from mudline.surrogate.process import Surrogate, fit_surrogate

__all__ = [
    "LoadSurrogate",
    "ModelUncertainty",
    "Surrogate",
    "fit_loads",
    "fit_surrogate",
    "model_uncertainty",
]
