"""Whether a config's partitioned or spread seas can reach its simulators."""

from mudline.config import Config
from mudline.config.site_models import SYSTEMS
from mudline.loadcases.case import DIRECTIONAL_SEA
from mudline.simulators.kinds import capabilities_of
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.sea import check_directional
from mudline.study.basis.turbines import deck_of
from mudline.text.faults import SettingError

_KEYS = {*DIRECTIONAL_SEA, *(f"{system}_heading" for system in SYSTEMS)}


def check_seas(config: Config) -> None:
    """Partitions that only a `structure` brings are not known yet, and the trial run meets them."""
    site = config.site
    is_asked = site.waves and bool(site.reads_partitions or site.spreading)
    # These names were free in format 1, and stay so in a study whose sea cannot give them.
    if (is_asked or config.structure) and (taken := _KEYS & config.design.variables.keys()):
        cause = f"the name '{min(taken)}' is taken. Choose another."
        raise SettingError(("design", "variables", min(taken)), cause)
    if (
        is_asked
        and capabilities_of(config.simulator).runs_deck
        and (deck := deck_of(config.turbine))
    ):
        check_directional(Deck(deck), has_components=site.reads_partitions)
