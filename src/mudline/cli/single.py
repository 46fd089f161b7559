"""`mudline simulate`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from mudline.cli.common import NetcdfOutput
from mudline.compiling import announcing
from mudline.errors import InputError

_STD_HELP = "Its standard deviation, m/s. Unset: the mean of IEC's normal turbulence model."
_IDLING_HELP = "Unset: it idles outside the turbine's operating range."
_SECTION_HELP = "A further section, at that many metres."


@announcing()
def simulate(
    output: NetcdfOutput,
    turbine: Annotated[
        str, Option(help="A bundled turbine, a turbine file, an OpenFAST deck or a windIO file.")
    ] = "nrel-5mw-monopile",
    wind_file: Annotated[Path | None, Option(help="A TurbSim .bts field.")] = None,
    wind_speed: Annotated[float | None, Option(help="Or the mean wind at the hub, m/s.")] = None,
    wind_std: Annotated[float | None, Option(help=_STD_HELP)] = None,
    wave_file: Annotated[
        Path | None, Option(help="A CSV file with the columns time,elevation.")
    ] = None,
    hs: Annotated[
        float | None, Option(help="Or the significant wave height, m. Unset: calm water.")
    ] = None,
    tp: Annotated[float | None, Option(help="The peak wave period, s.")] = None,
    wave_heading: Annotated[
        float, Option(help="Where waves go, degrees counter-clockwise from downwind.")
    ] = 0.0,
    yaw: Annotated[float, Option(help="The nacelle's yaw error, degrees counter-clockwise.")] = 0.0,
    wind_heading: Annotated[
        float,
        Option(help="Where the wind goes, degrees counter-clockwise from a floater's x axis."),
    ] = 0.0,
    soil: Annotated[float, Option(help="The factor on the soil springs.")] = 1.0,
    duration: Annotated[float, Option(min=1, max=36_000, help="Seconds to simulate.")] = 1000.0,
    seed: Annotated[int, Option(help="Of the generated wind and waves.")] = 1,
    shear_exponent: Annotated[
        float | None, Option(help="Of the generated wind. Unset: 0.14.")
    ] = None,
    inflow_angle: Annotated[
        float | None, Option(help="Degrees by which the generated wind rises.")
    ] = None,
    air_density: Annotated[float | None, Option(help="In kg/m^3. Unset: the turbine's.")] = None,
    water_level: Annotated[
        float | None, Option(help="Metres above mean sea level. Unset: the turbine's.")
    ] = None,
    current_speed: Annotated[
        float | None, Option(help="At the surface, m/s. Unset: the turbine's, usually none.")
    ] = None,
    current_heading: Annotated[
        float | None, Option(help="Where the current goes. Unset: the waves' heading.")
    ] = None,
    idling: Annotated[bool | None, Option("--idling/--producing", help=_IDLING_HELP)] = None,
    diffraction: Annotated[
        bool, Option("--diffraction", help="Correct the waves' force after MacCamy and Fuchs.")
    ] = False,
    section: Annotated[list[str] | None, Option(metavar="NAME=HEIGHT", help=_SECTION_HELP)] = None,
) -> None:
    """Run the built-in simulator once, and write all its channels, uncropped."""
    from mudline.config.simulator import SimulatorSettings
    from mudline.config.site import DEFAULT_INTENSITY, DEFAULT_SHEAR
    from mudline.identity import derive_seed
    from mudline.loadcases.case import Case
    from mudline.outputs.waves import read_sea
    from mudline.simulators.builtin.dynamics import Dynamics
    from mudline.simulators.builtin.simulator import BuiltinSimulator
    from mudline.simulators.interface import Setup
    from mudline.simulators.openfast import read_bts
    from mudline.simulators.twin import make_twin
    from mudline.store.files import write_netcdf
    from mudline.turbine import load_turbine
    from mudline.turbine.files import is_deck, is_windio
    from mudline.turbine.outline import Outline
    from mudline.waves import generate_waves

    if (wind_file is None) == (wind_speed is None) or (wind_file and wind_std is not None):
        raise InputError("Give either --wind-file, or --wind-speed and perhaps --wind-std.")
    if wind_file and (shear_exponent is not None or inflow_angle is not None):
        raise InputError("A wind file holds its own shear and inflow angle. Leave those out.")
    if not (wind_speed is None or wind_speed >= 0):
        raise InputError(f"--wind-speed must be 0 or more, not {wind_speed:g}.")
    if (wave_file and (hs is not None or tp is not None)) or (hs is None and tp) or (hs and not tp):
        raise InputError(
            "Give either --wave-file, or both --hs and --tp, or none of them for calm water."
        )
    if current_heading is not None and current_speed is None:
        raise InputError("--current-heading needs --current-speed.")
    inputs = [path.resolve() for path in (wind_file, wave_file, Path(turbine)) if path]
    if output.resolve() in inputs:
        raise InputError(f"--output would replace the input {output}. Choose another name.")
    is_foreign = is_deck(turbine) or is_windio(turbine)
    machine = make_twin(turbine).turbine if is_foreign else load_turbine(turbine)
    if is_foreign:
        print("The deck's twin runs. `mudline twin` shows what it leaves out.")
    field = read_bts(wind_file) if wind_file else None
    speed = field.mean_speed if field else wind_speed or 0.0
    std = DEFAULT_INTENSITY * (0.75 * speed + 3.8) if wind_std is None else wind_std
    shear = DEFAULT_SHEAR if shear_exponent is None else shear_exponent
    air = {"shear_exponent": shear, "inflow_angle": inflow_angle or 0.0}
    case = Case(speed, std, 0, 0, 0, 0, derive_seed("wind", seed), 0, 0, duration, 0.0)
    simulator = BuiltinSimulator(Setup(SimulatorSettings(), Outline.of(machine), machine))
    if (hs or wave_file) and machine.support_kind == "land":
        raise InputError(f"{machine.name} stands on land. Leave out the waves.")
    if wind_heading and not machine.floater:
        raise InputError(f"{machine.name} is the same from all sides. Leave out --wind-heading.")
    if idling is None:
        idling = not machine.operation.range.covers(speed)
    if wave_file:
        sea = read_sea(wave_file, duration)
    else:
        wave_seed = derive_seed("waves", seed)
        sea = generate_waves(hs or 0.0, tp or 0.0, duration=duration, seed=wave_seed)
    heights = dict(map(_placed, section or []))
    state: dict[str, Any] = {"wave_heading": wave_heading, "yaw": yaw, "soil": soil}
    state |= {"idling": idling} | ({"wind_heading": wind_heading} if machine.floater else {})
    water = {
        "water_level": water_level,
        "current_speed": current_speed,
        "current_heading": current_heading,
    }
    state |= {name: value for name, value in water.items() if value is not None}
    inflow = field or simulator.make_wind(replace(case, **air))  # type: ignore[arg-type]
    dynamics = Dynamics(machine, sections=heights, diffraction=diffraction)
    series = dynamics.run(inflow, sea, duration=duration, air_density=air_density, **state)
    generated = {"wind_speed": speed, "wind_std": std, "seed": seed, **air}
    wind = {"wind_file": str(wind_file)} if wind_file else generated
    waves = {"wave_file": str(wave_file)} if wave_file else {"hs": hs, "tp": tp, "seed": seed}
    settings = {"turbine": machine.name, **state, "diffraction": diffraction, "sections": heights}
    settings["air_density"] = air_density or machine.environment.air_density
    write_netcdf(output, series.to_xarray(), case=wind | waves | settings)
    remark = " The rotor idles." * idling
    print(f"Wrote {len(series.channels)} channels over {series.duration:g} s to {output}.{remark}")
    for note in series.notes:
        print(f"Warning: such runs {note}.")


def _placed(text: str) -> tuple[str, float]:
    if match := re.fullmatch(r"([A-Za-z]\w*)=([-+]?\d*\.?\d+)", text, re.ASCII):
        return match[1], float(match[2])
    raise InputError(f"--section takes a name and a height in metres, as in weld=25; got '{text}'.")
