"""The stored files that a study does not use."""

import shutil
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from mudline.errors import MudlineError
from mudline.execution.launch import Launch
from mudline.execution.progress import campaigns_of
from mudline.execution.runs.stored import StoredRuns
from mudline.store.claims import Claim
from mudline.store.revisions import identity_in
from mudline.store.sharing import is_linked, other_users
from mudline.study.runsets.campaign import Campaign
from mudline.study.scenarios import naming_scenario
from mudline.study.study import Study


def unused_files(studies: Sequence[Study]) -> dict[str, list[Path]]:
    """Files and folders by the reason why they can go. A file with any run in use by any of the
    scenarios stays."""
    stores, unused = (
        defaultdict[Path, list[tuple[Study, Campaign]]](list),
        defaultdict[str, list[Path]](list),
    )
    for own, campaign in (pair for study in studies for pair in _campaigns(study)):
        if not campaign.is_whole:
            user = "reference solver" if own.twin else "learning"
            raise MudlineError(
                f"It is not yet known which runs the {user} will use. Run the study first."
            )
        stores[own.store].append((own, campaign))
    for folder in sorted(studies[0].store.parent.glob("*/")):
        if not any(folder.name in (own.name, identity_in(own.name)) for own in stores):
            unused["runs of other turbines or solvers"].append(folder)
    for campaigns in stores.values():
        _add_unused(campaigns, unused)
    return dict(unused)


def without_shared(
    unused: dict[str, list[Path]], stores: Path, *, follow_links: bool
) -> tuple[dict[str, list[Path]], list[str]]:
    """Those that no other study can be using, and why any others are kept."""
    users, own = other_users(stores), defaultdict[str, list[Path]](list)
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
            own[reason].append(path)
    return dict(own), sorted(notes)


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path.resolve())
    path.unlink(missing_ok=True)


def _campaigns(study: Study) -> list[tuple[Study, Campaign]]:
    with naming_scenario(study.config):
        return campaigns_of(study)


def _add_unused(campaigns: list[tuple[Study, Campaign]], unused: dict[str, list[Path]]) -> None:
    """Of the store that these share."""
    used, runs, names = set[Path](), set[str](), set[str]()
    for study, campaign in campaigns:
        ledger = StoredRuns(Launch(study), verifies=False)
        failed = ledger.failures.runs()
        for realisation in campaign.realisations():
            names.add(realisation.name)
            cycles = (ledger.cycles(realisation, detail) for detail in study.details)
            for held in (ledger.series(realisation), *cycles):
                used |= {file.path for file in held.values()}
            if failed:
                missing = realisation.numbers.keys() - ledger.done(realisation).keys()
                runs |= set(map(realisation.run_name, missing))

    for path in sorted(set(ledger.store.everything()) - used):
        name, kind, *_ = [*path.name.split("."), ""]
        if path.suffix != ".h5":
            unused["damaged and half-written files"].append(path)
        elif name in names and kind.startswith("cycles"):
            unused["cycle counts for other settings"].append(path)
        else:
            unused["runs that are not in this study"].append(path)
    for name in sorted(failed - runs):
        unused["failed runs that are not in this study"].append(ledger.failures.folder(name))
    for path in sorted(study.store.glob("running/*")):
        unused["damaged and half-written files"].append(path)


def jobs_are_writing(study: Study) -> bool:
    """Whether a job still holds a claim, as it may after its controller has died."""
    return any(Claim(path).holder() for path in study.store.parent.glob("*/claims/*"))


def size_of(path: Path) -> int:
    return sum(item.lstat().st_size for item in (path.rglob("*") if path.is_dir() else [path]))
