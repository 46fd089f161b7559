"""A config's scenarios, and the page that compares them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mudline.config import Config, load_scenarios
from mudline.errors import InputError
from mudline.execution.control import COMPARISON
from mudline.execution.markers import is_done
from mudline.store.files import read_json, write_bytes, write_table
from mudline.study.study import Study
from mudline.text.documents import messages_of, refuse


def studies_of(
    files: Sequence[Path], overrides: Mapping[str, Any], known: Study | None = None
) -> list[Study]:
    """The study without any scenario, and then that of each. One may be `known` already."""
    studies, of_base, messages = [], list[str](), list[str]()
    for config in load_scenarios(*files, overrides=overrides):
        try:
            studies.append(known if known and known.config == config else Study.of(config))
        except InputError as error:
            of_base += messages_of(error) if not config.scenario else []
            messages += [_named(config, own) for own in messages_of(error) if own not in of_base]
    refuse(of_base + messages)
    return studies


@contextmanager
def naming_scenario(config: Config) -> Iterator[None]:
    """An error within says which scenario has it."""
    try:
        yield
    except InputError as error:
        if not config.scenario:
            raise
        raise InputError(_named(config, str(error))) from None


def _named(config: Config, message: str) -> str:
    return f"Scenario {config.scenario}: {message}"


def compare(studies: Sequence[Study]) -> str:
    """Write the page if all have their present results. Returns what to tell the user."""
    page, table = (studies[0].root / name for name in COMPARISON)
    missing = [own for own in studies if not is_done(own, "report")]
    if len(studies) == 1 or missing:
        for path in filter(Path.exists, (page, table)):
            path.unlink(missing_ok=True)
        names = "; ".join(own.title for own in missing)
        return (
            f"The comparison still lacks {names}. `mudline run` does all scenarios, and "
            "--config scenario=NAME one."
        ) * (len(studies) > 1)

    from mudline.report import render_scenarios
    from mudline.report.scenarios import rows_of

    summaries = [read_json(own.folder / "summary.json") for own in studies]
    write_table(table, rows_of(summaries))
    write_bytes(page, render_scenarios(summaries, studies[0].config).encode())
    return f"The scenarios side by side: {page}"
