"""Each turbine's own wind, from the ambient one."""

import importlib.util
import warnings
from typing import Any

import numpy as np

from mudline.arrays import Floats
from mudline.errors import InputError
from mudline.farm.plant import Curves, Plant

# IEC 61400-1, annex E: a neighbour within 10 diameters shades 6% of the compass.
_REACH, _HALF_SECTOR = 10.0, 0.06 * 180
_PAIRS = 32_000_000  # Of turbines, times conditions, in one call. It bounds the memory.
_BASTANKHAH_GROWTH, _JENSEN_GROWTH = 0.0324555, 0.04  # IEA Wind task 37's; the usual offshore.


def check_pywake(deficit: str) -> None:
    if deficit != "none" and importlib.util.find_spec("py_wake") is None:
        raise InputError(
            "farm: this wake model needs PyWake. Install mudline[farm], as with `pip install "
            '".[farm]"` in a clone, or set farm.turbulence: iec and no deficit, which need '
            "nothing."
        )


def wake_std(speed: Floats, spacing: Floats, thrust_coefficient: Floats) -> Floats:
    """The standard deviation that a wake adds `spacing` diameters on (Slot et al. 2019, Eq. 4)."""
    root = np.sqrt(thrust_coefficient)
    return speed * root / (1.5 * root + 0.8 * spacing)


def waked_wind(
    plant: Plant, curves: Curves, hub_height: float, ambient: Floats, deficit: str, turbulence: str
) -> tuple[Floats, Floats]:
    """The mean speed and the standard deviation (turbine, row). The columns of `ambient` are those
    two and the direction."""
    count = len(plant.names)
    speed, std = np.tile(ambient[:, 0], (count, 1)), np.tile(ambient[:, 1], (count, 1))
    rows = np.flatnonzero(curves.at(curves.thrust_coefficient, ambient[:, 0]) > 0)
    if deficit != "none" and count > 1 and len(rows):
        model = _pywake_model(curves, plant.diameter, hub_height, deficit, turbulence)
        x, y = (np.array(axis) - np.mean(axis) for axis in (plant.x, plant.y))
        for part in np.array_split(rows, -(-len(rows) * count**2 // _PAIRS)):
            free, free_std, direction = ambient[part].T
            intensity = np.maximum(free_std / free, 1e-6)
            with warnings.catch_warnings(action="ignore"):
                result = model(x, y, ws=free, wd=direction, TI=intensity, time=True)
            speed[:, part] = np.maximum(result.WS_eff.transpose("wt", "time"), 0.0)
            # PyWake's intensity is over the ambient speed, and not the waked one.
            std[:, part] += (result.TI_eff.transpose("wt", "time").to_numpy() - intensity) * free
    if turbulence == "iec":
        std = np.hypot(ambient[:, 1], _iec_added(plant, curves, ambient))
    if not np.isfinite([speed, std]).all():
        raise InputError(f"farm: the {deficit} model breaks down in this layout. Choose another.")
    return speed, std


def _iec_added(plant: Plant, curves: Curves, ambient: Floats) -> Floats:
    """That of the nearest neighbour upwind."""
    (east, north), (speed, _, direction) = plant.offsets(), ambient.T
    spacings, azimuths = np.hypot(east, north) / plant.diameter, np.degrees(np.arctan2(east, north))
    thrust, added = curves.at(curves.thrust_coefficient, speed), np.zeros((len(east), len(speed)))
    for turbine, other in np.argwhere((spacings > 0) & (spacings.round(6) <= _REACH)):
        off = np.abs((direction - azimuths[turbine, other] + 180) % 360 - 180).round(6)
        wake = wake_std(speed, spacings[turbine, other], thrust) * (off <= _HALF_SECTOR)
        added[turbine] = np.maximum(added[turbine], wake)
    return added


def _pywake_model(
    curves: Curves, diameter: float, hub_height: float, deficit: str, turbulence: str
) -> Any:
    from py_wake.literature import gaussian_models, noj, turbopark
    from py_wake.rotor_avg_models import GaussianOverlapAvgModel
    from py_wake.site import UniformSite
    from py_wake.superposition_models import MaxSum
    from py_wake.turbulence_models import CrespoHernandez, STF2017TurbulenceModel
    from py_wake.wind_farm_models import PropagateDownwind
    from py_wake.wind_turbines import WindTurbine
    from py_wake.wind_turbines.power_ct_functions import PowerCtFunction

    def power_and_thrust(speed: Floats, run_only: int) -> Floats:
        return curves.at(curves.thrust_coefficient, speed) if run_only else 0 * speed

    function = PowerCtFunction(["ws"], power_and_thrust, "W", additional_models=[])
    farm = UniformSite(), WindTurbine("turbine", diameter, hub_height, function)
    with warnings.catch_warnings(action="ignore"):
        model = {
            "bastankhah": lambda: gaussian_models.Bastankhah_PorteAgel_2014(
                *farm, k=_BASTANKHAH_GROWTH, rotorAvgModel=GaussianOverlapAvgModel()
            ),
            "niayifar": lambda: gaussian_models.Niayifar_PorteAgel_2016(*farm),
            "jensen": lambda: noj.Jensen_1983(*farm, k=_JENSEN_GROWTH),
            "turbopark": lambda: turbopark.Nygaard_2022(*farm),
        }[deficit]()
        # Only the strongest wake counts, as in IEC 61400-1. PyWake would add up Frandsen's, which
        # gives intensities near 100% along a close row.
        frandsen = STF2017TurbulenceModel(addedTurbulenceSuperpositionModel=MaxSum())
        return PropagateDownwind(
            *farm,
            model.wake_deficitModel,
            superpositionModel=model.superpositionModel,
            turbulenceModel=frandsen if turbulence == "frandsen" else CrespoHernandez(),
        )
