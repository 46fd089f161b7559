"""The runs of a twin that its reference solver repeats."""

from dataclasses import replace

from mudline.simulators.interface import Setup
from mudline.simulators.kinds import make_simulator
from mudline.study.basis.reference import reference_settings
from mudline.study.basis.turbines import deck_of
from mudline.study.runsets.run_set import RunSet, for_details

REFERENCE = "reference"


def reference_sets(main: RunSet) -> list[RunSet]:
    basis, config = main.basis, main.basis.config
    if not (config.reference and basis.reference):
        return []
    settings = reference_settings(config, config.reference)
    details = [replace(detail, renamed=settings.channels) for detail in main.details]
    deck = deck_of(config.reference.deck or config.turbine)
    setup = Setup(settings, basis.reference, deck=deck, twin=basis.outline)
    setup = for_details(setup, basis, details)
    parts = basis, setup, make_simulator(setup), details, main.load_cases
    return [RunSet(REFERENCE, "pairs", *parts, config.reference.runs, 1, is_paired=True)]
