"""OpenFAST's output channels: which module has which, and ours in terms of them."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from mudline.arrays import Floats
from mudline.outputs.names import like_named
from mudline.outputs.series import Series

# SubDyn's reactions hold the structure, so their opposite is what the structure puts on the
# section. They are in the deck's axes, whichever way the pile's members point.
SECTIONS = {
    "mudline": {f"mudline_{k}{a}": f"-React{k.upper()}{a.upper()}ss" for k in "fm" for a in "xyz"},
    "tower_base": {f"tower_base_{k}{a}": f"TwrBs{k.upper()}{a}t" for k in "fm" for a in "xyz"},
    "yaw_bearing": {f"yaw_bearing_{k}{a}": f"YawBr{k.upper()}{a}p" for k in "fm" for a in "xyz"},
}
OURS = {
    **SECTIONS["mudline"],
    **SECTIONS["tower_base"],
    **SECTIONS["yaw_bearing"],
    "wind_speed": "Wind1VelX",
    "elevation": "Wave1Elev",
    "rotor_speed": "RotSpeed",
    "pitch": "BldPitch1",
    "power": "GenPwr",
    "thrust": "RotThrust",
    "shaft_torque": "LSSGagMxa",
    "blade_root_flap": "RootMyb1",
    "blade_root_edge": "RootMxb1",
}
# A floater's, which are also the keys of its initial offset.
MOTIONS = {"surge": "PtfmSurge", "sway": "PtfmSway", "heave": "PtfmHeave"}
MOTIONS |= {f"platform_{turn}": f"Ptfm{turn.title()}" for turn in ("roll", "pitch", "yaw")}
WIND_ACROSS, _ACROSS = "Wind1VelY", "wind_across"
# By the start of a channel's name. ElastoDyn has the rest.
_MODULES = {
    "SubDyn": r"M\d+N\d(FK|MK|FM|MM|TD|RD|TA|RA)|React|Intf|SSq",
    "MoorDyn": r"FairTen|AnchTen|(Con|Point|Line|Rod|Body|L|P|R)\d+[A-Z]",
    "ServoDyn": r"GenPwr|GenTq|BlPitchC|YawMomCom|[NTBS]StC",
    "InflowWind": r"Wind\d",
    "SeaState": r"Wave\d",
    "HydroDyn": r"Hydro|PRP|[MJ]\d|B\d(Wv|HdS|Rdt|Add|Surge|Sway|Heave|Roll|Pitch|Yaw)",
    "BeamDyn": r"B\d(Root|Tip)",
    "AeroDyn": r"Rt[A-Z]|A?B\d(N\d|Aero|Azimuth)|TwN\d",
}


def module_of(channel: str) -> str:
    matches = (name for name, start in _MODULES.items() if re.match(start, channel, re.IGNORECASE))
    return next(matches, "ElastoDyn")


def with_our_names(
    series: Series,
    turn: float,
    reaction_height: float = 0.0,
    gauges: Mapping[str, str] | None = None,
) -> Series:
    """Add our channels, and those of the `gauges`. The wind blew `turn` degrees counter-clockwise
    of the deck's x axis, and SubDyn summed its reactions about a point `reaction_height` metres
    above the mudline."""
    sources, gauges = {}, gauges or {}
    for name, source in (OURS | {_ACROSS: WIND_ACROSS, **gauges}).items():
        # A deck may ask for a channel with its sign turned, which OpenFAST then puts in the name.
        if any(len(like_named(series.channels, way)) == 1 for way in (source, source.lstrip("-"))):
            sources[name] = source
    series = series.derive(sources)
    channels = dict(series.channels)
    if reaction_height:
        _move_down(channels, reaction_height)
    if turn:
        _turn_back(channels, turn, {*SECTIONS, *(name.rpartition("_")[0] for name in gauges)})
    channels.pop(_ACROSS, None)
    # OpenFAST packs its output into 16 bits, so single precision loses nothing.
    single = {name: values.astype("float32") for name, values in channels.items()}
    return replace(series.select(channels), channels=single)


def _move_down(channels: dict[str, Floats], height: float) -> None:
    """Add the moment that the shear force has about the mudline."""
    for moment, force, sign in (("mudline_mx", "mudline_fy", -1), ("mudline_my", "mudline_fx", 1)):
        if moment in channels and force in channels:
            channels[moment] = channels[moment] + sign * height * channels[force]
        else:
            channels.pop(moment, None)


def _turn_back(channels: dict[str, Floats], turn: float, sections: Iterable[str]) -> None:
    """From the deck's axes into the wind's."""
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    loads = [(f"{section}_{kind}x", f"{section}_{kind}y") for section in sections for kind in "fm"]
    for x, y in (*loads, ("wind_speed", _ACROSS)):
        if x in channels and y in channels:
            along, across = channels[x], channels[y]
            channels[x] = cos * along + sin * across
            channels[y] = cos * across - sin * along
        else:  # Alone, it cannot be turned.
            channels.pop(x if x in channels else y, None)
