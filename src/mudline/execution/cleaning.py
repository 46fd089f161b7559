"""The stored files that a study does not use."""

import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from mudline.errors import MudlineError
from mudline.execution.launch import Launch
from mudline.execution.runs.campaigns import campaign_of
from mudline.execution.runs.stored import StoredRuns
from mudline.store.claims import Claim
from mudline.store.revisions import identity_in
from mudline.store.runs import CYCLES, TALLY
from mudline.store.sharing import is_linked, other_users
from mudline.study.runsets.campaign import Campaign
from mudline.study.runsets.run_set import RunSet
from mudline.study.scenarios import naming_scenario
from mudline.study.study import Study

_InUse = tuple[StoredRuns, RunSet, Campaign]


def unused_files(studies: Sequence[Study]) -> dict[str, list[Path]]:
    """Files and folders by the reason why they can go. A file with any run in use by any of the
    scenarios stays."""
    stores, unused = defaultdict[Path, list[_InUse]](list), defaultdict[str, list[Path]](list)
    for study in studies:
        for run_set in study.run_sets.values():
            with naming_scenario(study.config):
                campaign = campaign_of(study, run_set)
            if not (campaign and campaign.is_whole):
                user = "reference solver" if run_set.is_paired else "learning"
                raise MudlineError(
                    f"It is not yet known which runs the {user} will use. Run the study first."
                )
            stored = StoredRuns(Launch(study), run_set, verifies=False)
            stores[stored.store.folder].append((stored, run_set, campaign))
    for folder in sorted(studies[0].paths.stores.glob("*/")):
        if not any(folder.name in (store.name, identity_in(store.name)) for store in stores):
            unused["runs of other turbines or solvers"].append(folder)
    for users in stores.values():
        _add_unused(users, unused)
    return dict(unused)


def without_shared(
    unused: dict[str, list[Path]], stores: Path, *, follow_links: bool
) -> tuple[dict[str, list[Path]], list[str]]:
    """Those that no other study can be using, and why any others are kept."""
    users, free = other_users(stores), defaultdict[str, list[Path]](list)
    holders = {parent: study for folder, study in users.items() for parent in folder.parents}
    notes = set[str]()
    for reason, path in ((reason, path) for reason, paths in unused.items() for path in paths):
        real = path.resolve() if path.is_dir() else path.parent.resolve() / path.name
        shared = (users[folder] for folder in (real, *real.parents) if folder in users)
        if user := next(shared, holders.get(real)):
            notes.add(
                f"Some runs are kept although this study does not use them, since {user} shares "
                "their store through a link. Remove that link or that study first."
            )
        elif is_linked(real if path.is_dir() else real.parent, stores) and not follow_links:
            notes.add(
                "Some runs are kept although this study does not use them, since a link leads out "
                f"of {stores} to them, and another study may use them. If none does, add "
                "--follow-links."
            )
        else:
            free[reason].append(path)
    return dict(free), sorted(notes)


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path.resolve())
    path.unlink(missing_ok=True)


def _add_unused(users: list[_InUse], unused: dict[str, list[Path]]) -> None:
    """Of the store that these share."""
    used, runs, names = set[Path](), set[str](), set[str]()
    for stored, run_set, campaign in users:
        failed = stored.failures.runs()
        for realisation in campaign.realisations():
            names.add(realisation.name)
            cycles = (stored.cycles(realisation, detail) for detail in run_set.counted)
            for held in (stored.shown(realisation), stored.tallies(realisation), *cycles):
                used |= {file.path for file in held.values()}
            if failed:
                missing = realisation.numbers.keys() - stored.done(realisation).keys()
                runs |= set(map(realisation.run_name, missing))

    for path in sorted(set(stored.store.everything()) - used):
        name, kind, *_ = [*path.name.split("."), ""]
        if path.suffix != ".h5":
            unused["damaged and half-written files"].append(path)
        elif name in names and kind.startswith((CYCLES, TALLY)):
            unused["cycle counts for other settings"].append(path)
        else:
            unused["runs that are not in this study"].append(path)
    for name in sorted(failed - runs):
        unused["failed runs that are not in this study"].append(stored.failures.folder(name))
    for path in sorted(stored.store.folder.glob("running/*")):
        unused["damaged and half-written files"].append(path)


def jobs_are_writing(study: Study) -> bool:
    """Whether a job still holds a claim, as it may after its controller has died."""
    return any(Claim(path).holder() for path in study.paths.stores.glob("*/claims/*"))


def size_of(path: Path) -> int:
    return sum(item.lstat().st_size for item in (path.rglob("*") if path.is_dir() else [path]))
