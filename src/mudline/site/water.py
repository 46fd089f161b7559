"""The water level and the current of a record."""

import pandas as pd

from mudline.config.site import SiteSettings
from mudline.errors import InputError
from mudline.site.columns.names import WATER_NAMES
from mudline.site.columns.sheets import Findings
from mudline.site.quantities.choosing import Chooser, Reading

_OTHER_DATUM = 0.5  # m


def read_water(chooser: Chooser, settings: SiteSettings) -> dict[str, Reading]:
    for key, names in WATER_NAMES.items() if settings.water else ():
        chooser.adopt(key, names.split())
    wanted = (key for key in WATER_NAMES if settings.water or chooser.is_named(key))
    return {key: reading for key in wanted if (reading := chooser.read(key, 0))}


def check_water(table: pd.DataFrame, findings: Findings) -> None:
    """Of the site's candidate conditions."""
    if "water_level" in table and abs(mean := table["water_level"].mean()) > _OTHER_DATUM:
        findings.note(
            f"The water level is {mean:+.2f} m on average, and counts from mean sea level. If the "
            "record counts from another datum, such as LAT, subtract the difference."
        )
    if "current_direction" in table and "current_speed" not in table:
        raise InputError(
            "The site has the current's direction but not its speed. Give that in site.columns or "
            "site.distributions, or put the direction's column in site.ignore."
        )
    if "current_speed" in table:
        sense = "the way that its direction points" if "current_direction" in table else ""
        findings.note(
            f"The current flows {sense or 'with the waves'}, with the given speed at the surface "
            "and a 1/7 power profile below."
        )
