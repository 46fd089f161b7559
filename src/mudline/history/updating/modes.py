"""Measured natural frequencies and damping, against the model's for each system."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import interpolate

from mudline.arrays import Floats
from mudline.config.findings import DampingMeasurement, FrequencyMeasurement
from mudline.design.sampling import sobol
from mudline.errors import InputError
from mudline.history.record import settings_of
from mudline.history.updating.systems import Systems
from mudline.simulators.builtin.dynamics import Dynamics
from mudline.structure.vibration import Mode
from mudline.study.runsets.run_set import further_variables
from mudline.study.study import Study
from mudline.turbine.scaling import scaled_turbine

_POINTS = 12  # For each variable.
_TELLING = 0.05  # The least change over a variable's range that counts, in standard deviations.


@dataclass(frozen=True)
class Evidence:
    """Something that was `measured` with the error `std`, and what each sample has `predicted`. It
    has a further error that it shares with others of its `kind`, and tells of those `variables`.
    If it `is_logarithm`, all these are of the logarithm."""

    name: str
    unit: str
    measured: float
    std: float
    kind: str
    shared: float
    predicted: Floats
    variables: list[str]
    is_logarithm: bool = False
    #: Why it cannot be believed, whatever the model's variables.
    doubt: str = ""


class Modes:
    """The structure's modes at some systems, between which a cubic spline interpolates."""

    def __init__(self, study: Study, systems: Systems) -> None:
        self._study, self._systems = study, systems
        # Another solver's variables are inputs of its own deck, which this model does not have.
        known = systems.names if study.simulates_turbine else ["soil"]
        self._names = [name for name in systems.names if name in known and name != "yaw"]

    def evidence(self) -> Iterator[Evidence]:
        settings = settings_of(self._study.config)
        for each in settings.frequencies:
            name = f"{each.mode.replace('_', '-')} frequency {each.order}"
            yield self._evidence(name, "Hz", each, "frequency", each.order)
        for damping in settings.damping:
            yield self._evidence(
                f"{damping.mode.replace('_', '-')} damping", "1", damping, "damping", 1
            )

    def _evidence(
        self,
        name: str,
        unit: str,
        given: FrequencyMeasurement | DampingMeasurement,
        kind: str,
        order: int,
    ) -> Evidence:
        points, simulated = self._simulated
        found = [
            [m for m in modes if (m.kind, m.order) == (given.mode, order)] for modes in simulated
        ]
        if not all(found):
            raise InputError(
                f"history: the model has no mode for the {name}. Remove that measurement."
            )
        values, systems = np.array([getattr(modes[0], kind) for modes in found]), self._systems
        predicted, telling = np.full(len(systems.samples), values[0]), []
        if self._names:
            spline = interpolate.RBFInterpolator(
                self._unit(points), values, kernel="cubic", degree=2
            )
            columns = [systems.names.index(each) for each in self._names]
            predicted = spline(self._unit(systems.samples[:, columns]))
            for column, variable in enumerate(self._names):
                ends = np.tile(self._unit(points[:1]), (2, 1))
                ends[:, column] = 0.0, 1.0
                telling += [variable] * bool(np.ptp(spline(ends)) > _TELLING * given.std)
        shared = f"{kind} {order}", given.model_error * given.value
        return Evidence(name, unit, given.value, given.std, *shared, predicted, telling)

    @cached_property
    def _ranges(self) -> Floats:
        return np.reshape([self._study.config.design.ranges[name] for name in self._names], (-1, 2))

    def _unit(self, points: Floats) -> Floats:
        """From 0 to 1 over the simulated ranges. The soil counts by its logarithm."""
        is_soil = np.array([name == "soil" for name in self._names])
        low, high, at = (
            np.where(is_soil, np.log(np.abs(each) + 1e-9), each)
            for each in (*self._ranges.T, points)
        )
        return (at - low) / (high - low)

    @cached_property
    def _simulated(self) -> tuple[Floats, list[list[Mode]]]:
        """The first point is the nominal system."""
        config, turbine = self._study.config, self._study.modelled_turbine
        points = np.array([[config.design.nominal[name] for name in self._names]])
        if count := len(self._names):
            shares = (1.1 * sobol(_POINTS * count, count, 0) - 0.05).clip(0, 1) ** 1.3
            more = self._ranges[:, 0] + shares * np.ptp(self._ranges, axis=1)
            points = np.vstack([points, np.unique(more, axis=0)])
        models, found = dict[tuple[tuple[str, float], ...], Dynamics](), []
        for point in points.tolist():
            values = config.design.nominal | dict(zip(self._names, point, strict=True))
            further = further_variables(
                config, [values[name] for name in config.design.variables], False
            )
            scales = further["scales"] if self._study.simulates_turbine else {}
            if (key := tuple(scales.items())) not in models:
                models[key] = Dynamics(scaled_turbine(turbine, scales))
            found.append(models[key].modes(values["soil"]))
        return points, found
