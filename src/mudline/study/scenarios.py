"""A config's scenarios, each as a study."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mudline.config import Config, load_scenarios
from mudline.errors import InputError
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
            messages += [_named(config, text) for text in messages_of(error) if text not in of_base]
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
