"""The tallies of a run set's nominal runs, by the names of their places."""

from collections.abc import Collection, Container, Iterator

from mudline.store.tallies import Tallied
from mudline.study.analysis.life.integral import Integral


def tallies_of(
    runs: Integral, places: Collection[str], wanted: Container[int]
) -> Iterator[tuple[int, dict[str, Tallied]]]:
    """Each of the `wanted` runs in turn, by its number, with those of the `places` that it has."""
    keys = (runs.run_set.tally_keys(case).items() for case in runs.run_set.load_cases)
    pairs = {(place, key) for each in keys for place, key in each if place in places}
    for run, held in runs.rates.tallies({key for _, key in pairs}, wanted):
        yield run, {place: held[key] for place, key in pairs if key in held}
