"""The `fatigue.welds` block."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat

from mudline.c203 import Exposure
from mudline.config.curves import CurveSettings, Unusual
from mudline.config.fields import Listed, Millimetres, Name, accepted
from mudline.config.site_models import Span
from mudline.structure.welds import Side
from mudline.text.documents import Strict

MAX_ADDED = 2000


class WeldSettings(Strict):
    """What may be said of all welds, of those in a zone, or of one. The narrowest holds."""

    curve: CurveSettings | None = None
    """The S-N curve, with the keys of a detail's. Unset: DNV's curve D."""
    environment: Exposure | None = None
    """Unset: `air` in the air, `free_corrosion` in the splash zone, and `cathodic_protection`
    below it. With `protection_years`, the splash zone is coated, and has the curve for `air`."""
    protection_years: NonNegativeFloat | None = None
    """The life of the coating or the anodes, after which the weld corrodes freely."""
    unprotected_curve: CurveSettings | None = None
    """The curve from then on. Unset: the same DNV curve in free corrosion."""
    corrosion_allowance: Annotated[float | None, Field(ge=0, le=0.03), Millimetres] = None
    """What the surface loses by the end of life (m). Half is taken off the wall. Unset: none."""
    design_fatigue_factor: float | None = Field(None, ge=1, le=20)
    """The DFF. Unset: 3."""
    misalignment: Annotated[float | None, Field(ge=0, le=0.02), Millimetres] = None
    """The fabrication tolerance between two cans (m). Unset: 0.003."""
    weld_width: Annotated[float | None, Field(gt=0, le=1), Millimetres] = None
    """For the effective thickness and the SCF (m). Unset: 0.64 times the wall at a girth weld. An
    attachment then has the whole wall as its effective thickness."""
    effective_thickness: bool | None = None
    """`false` takes the whole wall for the thickness effect."""
    ground: bool | None = None
    """Whether the surface is ground flush, so that its curve allows for no misalignment."""
    taper: Side | None = None
    """The surface on which a step in the wall is tapered. Unset: as the cans' diameters show."""
    stress_concentration: PositiveFloat | None = None
    """An SCF in place of the computed one."""
    initial_damage: NonNegativeFloat | None = None
    """The Miner sum before service, as from pile driving."""


class ZoneSettings(WeldSettings):
    inside: WeldSettings = WeldSettings()
    """What differs on the inner surface."""
    outside: WeldSettings = WeldSettings()
    """What differs on the outer surface."""


class Zones(Strict):
    soil: ZoneSettings = ZoneSettings()
    """Below the seabed and any scour. It takes the keys from `curve` to `initial_damage`."""
    submerged: ZoneSettings = ZoneSettings()
    """From there up to the splash zone."""
    splash: ZoneSettings = ZoneSettings()
    """Within `splash_zone`."""
    air: ZoneSettings = ZoneSettings()
    """Above it, and everywhere on land."""


class WeldOverride(WeldSettings):
    height: Annotated[list[float], Listed, Field(min_length=1, max_length=2)]
    """That of a joint, or `[low, high]` for all joints in that range."""
    side: Side | None = None
    """Unset: both."""


class Attachment(WeldSettings):
    height: float
    """In metres above mean sea level or the ground."""
    side: Side = "outside"
    """The surface that it is welded to."""
    azimuth: float | None = Field(None, ge=0, le=360)
    """Degrees clockwise from north. Unset: the governing azimuth."""


class WeldsSettings(WeldSettings):
    splash_zone: Span = (-3.0, 4.0)
    """Its lowest and its highest height (m)."""
    zones: Zones = Zones()
    """What differs by zone."""
    overrides: list[WeldOverride] = Field([], max_length=MAX_ADDED)
    """What differs at single girth welds, as in `[{height: -38, curve: C1, ground: true}]`."""
    attachments: dict[Name, Attachment] = Field({}, max_length=MAX_ADDED)
    """Further welds by name, as in `{anode: {height: -12, curve: F, azimuth: 90}}`. They take
    their zone's settings, but for its curve and its SCF. Those default to curve F and 1."""
    governing: int = Field(2, ge=1, le=50)
    """How many welds get the full reliability analysis: those with the most utilisation, and the
    one that is likeliest to fail."""
    accept: Annotated[list[Unusual], Listed] = accepted()
    """Keys of this block or any within it whose unusual values are meant."""
