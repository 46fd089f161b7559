"""What a variable is, by its standard name, its cell methods, its name and its long name."""

import re
from dataclasses import replace

from mudline.site.columns.names import QUANTITIES, WAVE_QUANTITIES, Meaning, interpret
from mudline.site.formats.netcdf.variables import Variable
from mudline.site.partitions.names import partition_meaning
from mudline.units import is_unit, to_si

_WAVE, _PEAK = "sea_surface_wave_", "_at_variance_spectral_density_maximum"
_MOMENT = _WAVE + "mean_period_from_variance_spectral_density_{}_frequency_moment"
# Names and aliases of the CF standard name table. Any `to_direction` is looked up as `from`.
STANDARD_NAMES = {
    "wind_speed": "wind_speed",
    "wind_from_direction": "wind_direction",
    "eastward_wind": "wind_east",
    "northward_wind": "wind_north",
    "x_wind": "wind_east",
    "y_wind": "wind_north",
    "grid_eastward_wind": "wind_east",
    "grid_northward_wind": "wind_north",
    "air_density": "air_density",
    f"{_WAVE}significant_height": "hs",
    "significant_height_of_wind_and_swell_waves": "hs",
    f"{_WAVE}period{_PEAK}": "tp",
    f"{_WAVE}frequency{_PEAK}": "peak_frequency",
    f"{_WAVE}mean_period": "tz",
    f"{_WAVE}zero_upcrossing_period": "tz",
    _MOMENT.format("second"): "tz",
    _MOMENT.format("first"): "tm01",
    _MOMENT.format("inverse"): "te",
    f"{_WAVE}from_direction": "wave_direction",
    f"{_WAVE}mean_from_direction": "wave_direction",
    f"{_WAVE}from_direction{_PEAK}": "peak_direction",
}
_ALONG_THE_GRID = ("x_wind", "y_wind", "grid_eastward_wind", "grid_northward_wind")
_WHOLE_SEA = re.compile(
    r"(wind ?)?(waves?|seas?|wind) (and|&|\+|plus) swell|swell (and|&|\+) (wind ?)?(waves?|seas?)"
)
_PART = re.compile(r"\b(swell|wind ?(waves?|seas?)|partition|infragravity)\b")
_STATISTIC = re.compile(
    r"\b(gusts?|max|maximum|minimum|highest wave|highest (one )?tenth|error|uncertainty|spread|"
    r"spreading|variance|flags?|quality (flag|check|control)s?|number of)\b|(?<!\d )\bmin$"
)
_DEVIATION = re.compile(r"\b(standard deviation|std|stdev|stddev|sd)\b")
_OTHER_THING = re.compile(
    r"\b(currents?|sea ?water|water (speed|velocity|direction)|stokes|ice|platform|ship|"
    r"geostrophic|stress|precipitation|temperature|upward|vertical (wind|velocity)|radial|"
    r"friction|wave mean height|significant period|speed shear|tendency|cyclone|threshold|"
    r"distribution|derivative|product of)\b"
)
# Many files make up standard names. One that has none of these words is of another quantity.
_OUR_WORDS = re.compile(
    r"wind ?(speed|dir|vel|comp|from|to)|\bwaves? ?(height|period|dir|from|to|peak|mean dir)|"
    r"significant (wave )?height|turbulence int|(component|direction|speed)( of)?( the)? wind|"
    r"(peak|mean|crossing) (period|dir)"
)
_AT_THE_PEAK = re.compile(
    r"(variance )?spectral density( maximum)?|variance spectrum|(spectral|energy) maximum|"
    r"max(imum)? (wave |spectral )?(energy|density|variance)"
)
_CELL_METHOD = re.compile(r"((?:\w+: *)+)(\w+)")
_MEANS = ("mean", "point", "median", "average", "instantaneous")
_GOING = re.compile(r"\btowards?\b|\b(going|travell?ing|propagating|blowing) to\b|\bto direction")
_COMING = re.compile(r"\bfrom\b(?! (the )?(true |magnetic |geographic )?north)")
_KIND_OF_MEAN = re.compile(r"(?<![a-z])(arith(metic)?|vec(tor)?)[ _]", re.IGNORECASE)
# Why a variable gives way to another of the same quantity, and the words that show it.
_COUNTED = (
    "does not come from the spectrum",
    re.compile(r"^(?!.*moment).*(highest (one.?)?third|h ?1/3|crossing|time.domain|generic)"),
)
SECOND_BEST = {
    "hs": _COUNTED,
    "tz": _COUNTED,
    "wind_speed": ("is a vector mean, and so too low", re.compile(r"(?<![a-z])vec(tor)?(?![a-z])")),
}


def meaning_of(variable: Variable) -> Meaning:
    """The standard name outranks the name, both where it names a quantity and where it names
    something else. The long name and the cell methods tell a mean from other statistics."""
    group = variable.name.rpartition("/")[0]
    texts = (variable.short_name, variable.standard_name, variable.long_name, group)
    meanings = [interpret(_KIND_OF_MEAN.sub("", text)) for text in texts]
    height = next((meaning.height for meaning in meanings if meaning.height), None)
    quantity = _statistic(variable, _quantity(variable, *meanings[:3]))
    if quantity not in QUANTITIES:
        return Meaning(None, height)
    agreeing = [meaning for meaning in meanings[:3] if meaning.quantity == quantity]
    is_unstated = bool(agreeing) and not _stated(variable)
    return replace(
        agreeing[0] if agreeing else Meaning(quantity),
        height=None if is_of_the_sea(quantity) else height,
        is_ours=False,
        vague=is_unstated and all(meaning.vague for meaning in agreeing),
        weak=is_unstated and all(meaning.weak for meaning in agreeing),
        towards=is_towards(variable, quantity),
    )


def partition_of(variable: Variable) -> Meaning | None:
    """If it is one of the wind sea's or the swell's. CF has one name for several mean periods, so
    here the variable's own name comes first."""
    texts = variable.short_name, variable.standard_name, variable.long_name
    meaning = next(filter(None, map(partition_meaning, texts)), None)
    is_other = _STATISTIC.search(_words(variable.long_name)) or re.search(
        "secondary|tertiary", variable.standard_name
    )
    if meaning is None or is_other:
        return None
    return replace(meaning, towards=meaning.towards or is_towards(variable, str(meaning.quantity)))


def is_of_the_sea(quantity: str | None) -> bool:
    return quantity in WAVE_QUANTITIES


def is_along_the_grid(variable: Variable) -> bool:
    """Whether a component of the wind follows an axis of the grid, and not east or north."""
    name = variable.standard_name or variable.short_name.lower()
    return name.startswith((*_ALONG_THE_GRID, "xwind", "ywind"))


def _words(text: str) -> str:
    """In lower case, and without the phrases that only seem to name a part or a statistic."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|_", " ", text).lower().replace("-", " ")
    return _AT_THE_PEAK.sub("peak", _WHOLE_SEA.sub("waves", text))


def _stated(variable: Variable) -> str | None:
    name = re.sub(r"_at_\d.*", "", variable.standard_name)
    return STANDARD_NAMES.get(name.replace("_to_direction", "_from_direction"))


def _quantity(variable: Variable, name: Meaning, standard: Meaning, long: Meaning) -> str | None:
    standard_words, told = _words(variable.standard_name), _words(variable.long_name)
    if stated := _stated(variable):
        # Files use the nearest standard name for what the table lacks, or lacked at the time.
        kin = {"wave_direction": ["peak_direction"], "wind_speed": ["wind_std"]}.get(stated, [])
        if variable.standard_name == f"{_WAVE}mean_period":
            kin = ["tm01", "te"]
        if stated == "wave_direction" and re.search(r"\b(peak|dominant)\b", told):
            return "peak_direction"
        return next((m.quantity for m in (name, long) if m.quantity in kin), stated)
    is_foreign = standard_words and not (standard.quantity or _OUR_WORDS.search(standard_words))
    is_foreign = is_foreign or variable.standard_name.endswith("spectral_density")
    if is_foreign and standard_words != _words(variable.short_name):
        return None
    if any(kind.search(standard_words) for kind in (_PART, _STATISTIC, _OTHER_THING)):
        return None
    if _OTHER_THING.search(told) and not (standard.quantity or long.quantity):
        return None
    found = [meaning for meaning in (standard, name, long) if meaning.quantity]
    quantity = next((m.quantity for m in [*(m for m in found if not m.vague), *found]), None)
    unit = variable.unit
    if quantity and told and not (standard.quantity or long.quantity) and unit and is_unit(unit):
        # The name alone speaks for it, and the unit against it.
        is_plausible = to_si(unit)[0] == QUANTITIES[quantity].unit or _OUR_WORDS.search(told)
        return quantity if is_plausible else None
    return quantity


def _statistic(variable: Variable, quantity: str | None) -> str | None:
    """What `quantity` becomes if the variable is not its mean, or is that of a part of the sea."""
    texts = [_words(variable.short_name), _words(variable.long_name)]
    stated = re.sub(r"\(.*?\)", "", variable.text("cell_methods").lower())
    methods = [pair for pair in _CELL_METHOD.findall(stated) if pair[1] not in _MEANS]
    over_time = all("time" in axes and method == "standard_deviation" for axes, method in methods)
    if not over_time or any(_STATISTIC.search(text) for text in texts):
        return None
    is_part = any(_PART.search(text) for text in texts) or texts[0].endswith(" sea")
    if is_of_the_sea(quantity) and is_part:
        return None
    if quantity in ("wind_std", "turbulence_intensity"):
        return quantity
    # A height may be defined as four standard deviations of the surface.
    if methods or any(_DEVIATION.search(text) for text in texts[: 1 if quantity == "hs" else 2]):
        return "wind_std" if quantity == "wind_speed" else None
    return quantity


def is_towards(variable: Variable, quantity: str) -> bool:
    """Whether the variable, read as `quantity`, says where the wind or the waves go."""
    if QUANTITIES[quantity].unit != "deg":
        return False
    if re.search("_(to|from)_direction", variable.standard_name):
        return "_to_direction" in variable.standard_name
    for key in ("long_name", "convention", "direction_reference", "comment", "description"):
        text = _words(variable.text(key))
        is_going = bool(_GOING.search(text)) or "oceanographic convention" in text
        if is_going != bool(_COMING.search(text)):
            return is_going
    return any(interpret(text).towards for text in (variable.short_name, variable.long_name))
