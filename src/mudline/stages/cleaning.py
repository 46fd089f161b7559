"""The stored files that a study does not use."""

from collections import defaultdict
from pathlib import Path

from mudline.errors import MudlineError
from mudline.stages.campaign import Campaign
from mudline.stages.launch import Launch
from mudline.stages.ledger import Ledger
from mudline.stages.progress import campaigns_of
from mudline.stages.study import Study
from mudline.store.claims import Claim


def unused_files(study: Study) -> dict[str, list[Path]]:
    """Files and folders by the reason why they can go. A file with any run in use stays."""
    campaigns, unused = campaigns_of(study), defaultdict[str, list[Path]](list)
    if not all(campaign.is_whole for _, campaign in campaigns):
        user = "reference solver" if campaigns[0][1].is_whole else "learning"
        raise MudlineError(
            f"It is not yet known which runs the {user} will use. Run the study first."
        )
    stores = {own.store: own for own in (study.external, study)}
    for folder in sorted(study.store.parent.glob("*/")):
        if folder not in stores:
            unused["runs of other turbines or solvers"].append(folder)
    for store, owner in stores.items():
        _add_unused(owner, [each for own, each in campaigns if own.store == store], unused)
    return dict(unused)


def _add_unused(study: Study, campaigns: list[Campaign], unused: dict[str, list[Path]]) -> None:
    ledger, used, runs, names = Ledger(Launch(study), verifies=False), set(), set(), set()
    failed = ledger.failures.runs()
    for realisation in (own for campaign in campaigns for own in campaign.realisations()):
        names.add(realisation.name)
        for held in (
            ledger.series(realisation),
            *(ledger.cycles(realisation, d) for d in study.details),
        ):
            used |= {file.path for file in held.values()}
        if failed:
            runs |= {
                realisation.run_name(p)
                for p in realisation.numbers.keys() - ledger.done(realisation).keys()
            }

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
