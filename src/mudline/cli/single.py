"""`mudline simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from mudline.errors import InputError


def simulate(
    output: Annotated[Path, typer.Option(help="The NetCDF file to write.")],
    turbine: Annotated[
        str, typer.Option(help="A bundled turbine or a turbine file.")
    ] = "nrel-5mw-monopile",
    wind_file: Annotated[Path | None, typer.Option(help="A TurbSim .bts field.")] = None,
    wind_speed: Annotated[
        float | None, typer.Option(help="Or the mean wind at the hub, m/s.")
    ] = None,
    wind_std: Annotated[
        float | None,
        typer.Option(
            help="Its standard deviation, m/s. Unset: the mean of IEC's normal turbulence model."
        ),
    ] = None,
    wave_file: Annotated[
        Path | None, typer.Option(help="A CSV file with the columns time,elevation.")
    ] = None,
    hs: Annotated[
        float | None, typer.Option(help="Or the significant wave height, m. Unset: calm water.")
    ] = None,
    tp: Annotated[float | None, typer.Option(help="The peak wave period, s.")] = None,
    wave_heading: Annotated[
        float, typer.Option(help="Where waves go, degrees counter-clockwise from downwind.")
    ] = 0.0,
    yaw: Annotated[
        float, typer.Option(help="The nacelle's yaw error, degrees counter-clockwise.")
    ] = 0.0,
    soil: Annotated[float, typer.Option(help="The factor on the soil springs.")] = 1.0,
    duration: Annotated[
        float, typer.Option(min=1, max=36_000, help="Seconds to simulate.")
    ] = 1000.0,
    seed: Annotated[int, typer.Option(help="Of the generated wind and waves.")] = 1,
) -> None:
    """Run the built-in simulator once, and write all its channels, uncropped."""
    from mudline.config.simulator import SimulatorSettings
    from mudline.config.site import SiteSettings
    from mudline.identity import derive_seed
    from mudline.outputs.waves import read_sea
    from mudline.simulators.builtin.dynamics import Dynamics
    from mudline.simulators.builtin.simulator import BuiltinSimulator
    from mudline.simulators.interface import Case, Setup
    from mudline.simulators.openfast import read_bts
    from mudline.store.files import write_netcdf
    from mudline.turbine import load_turbine
    from mudline.turbine.outline import Outline
    from mudline.waves import generate_waves

    if (wind_file is None) == (wind_speed is None) or (wind_file and wind_std is not None):
        raise InputError("Give either --wind-file, or --wind-speed and perhaps --wind-std.")
    if (wave_file and (hs is not None or tp is not None)) or (hs is None and tp) or (hs and not tp):
        raise InputError(
            "Give either --wave-file, or both --hs and --tp, or none of them for calm water."
        )
    if output.resolve() in [
        path.resolve() for path in (wind_file, wave_file, Path(turbine)) if path
    ]:
        raise InputError(f"--output would replace the input {output}. Choose another name.")
    machine, site = load_turbine(turbine), SiteSettings(records=["none"])
    field = read_bts(wind_file) if wind_file else None
    speed = field.mean_speed if field else wind_speed or 0.0
    std = site.turbulence_intensity * (0.75 * speed + 3.8) if wind_std is None else wind_std
    case = Case(
        speed, std, 0, 0, 0, 0, derive_seed("wind", seed), 0, 0, duration, site.shear_exponent
    )
    simulator = BuiltinSimulator(Setup(SimulatorSettings(), Outline.of(machine), machine))
    simulator.check_wind_speed(speed)
    sea = (
        read_sea(wave_file, duration)
        if wave_file
        else generate_waves(
            hs or 0.0, tp or 0.0, duration=duration, seed=derive_seed("waves", seed)
        )
    )
    series = Dynamics(machine).run(
        field or simulator.make_wind(case),
        sea,
        duration=duration,
        wave_heading=wave_heading,
        yaw=yaw,
        soil=soil,
    )
    wind = (
        {"wind_file": str(wind_file)}
        if wind_file
        else {"wind_speed": speed, "wind_std": std, "seed": seed}
    )
    waves = {"wave_file": str(wave_file)} if wave_file else {"hs": hs, "tp": tp, "seed": seed}
    settings = {"turbine": machine.name, "wave_heading": wave_heading, "yaw": yaw, "soil": soil}
    write_netcdf(output, series.to_xarray(), case=wind | waves | settings)
    print(f"Wrote {len(series.channels)} channels over {series.duration:g} s to {output}.")
