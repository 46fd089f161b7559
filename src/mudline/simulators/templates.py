"""A run's folder: its case, and a solver's input files with the case's values filled in."""

import json
import re
import shutil
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from mudline.config.simulator import WAVE_FILE
from mudline.errors import InputError, RunError, suggest
from mudline.loadcases.case import DIRECTIONAL_SEA, Case
from mudline.simulators.interface import Setup
from mudline.simulators.programs import digest
from mudline.simulators.weather import component_rows, elevation_rows, is_directional, sea_of

_PLACEHOLDER = re.compile(r"\{\{(.+?)\}\}")
_COMPONENTS_FILE = "wave_components.csv"
_COMPONENTS_HEADER = "frequency [rad/s],height [m],heading [deg],phase [deg]"


class RunFolders:
    """`templates` is a folder to fill in. If it `writes_waves`, a reference solver gets its
    twin's sea as a file."""

    def __init__(
        self, setup: Setup, templates: str | None = None, writes_waves: bool = False
    ) -> None:
        self._setup, self._root = setup, Path(templates) if templates else None
        self._writes_waves = writes_waves and setup.twin

    @property
    def names(self) -> list[str]:
        """The templates, by their path in a run's folder."""
        if (root := self._root) is None:
            return []
        return sorted(str(path.relative_to(root)) for path in root.rglob("*") if path.is_file())

    def identity(self) -> list[tuple[str, str]]:
        return [(name, digest(Path(self._root or "", name))) for name in self.names]

    def check(self, *words: str) -> None:
        """Try every placeholder, in the templates and in `words`."""
        # Whether the record partitions its sea is not known yet. The trial run shows that.
        example = replace(self._setup.examples[0], **DIRECTIONAL_SEA)
        try:
            for name in self.names:
                self._template(name, example)
            for word in words:
                self.fill(word, example)
        except RunError as error:
            raise InputError(str(error)) from None

    def make(self, folder: Path, case: Case) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for name in self.names:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(self._template(name, case))
            shutil.copymode(Path(self._root or "", name), folder / name)
            (folder / name).chmod((folder / name).stat().st_mode | 0o200)
        (folder / "case.json").write_text(json.dumps(self._values(case), indent=2) + "\n")
        if self._writes_waves:
            rows = elevation_rows(sea := sea_of(case), ",")
            (folder / WAVE_FILE).write_text(f"time [s],elevation [m]\n{rows}")
            if is_directional(case):
                rows = component_rows(sea, case.wave_heading, ",")
                (folder / _COMPONENTS_FILE).write_text(f"{_COMPONENTS_HEADER}\n{rows}")

    def fill(self, text: str, case: Case, source: str = "simulator") -> str:
        values = self._values(case)

        def value(match: re.Match[str]) -> str:
            try:
                result = _expression(match[1])(**values)
                return f"{result:.12g}" if isinstance(result, float) else str(result)
            except Exception as error:  # noqa: BLE001 - the expression is the user's
                line = text.count("\n", 0, match.start()) + 1
                unknown = re.match(r"'(\w+)' is undefined", str(error))
                remedy = suggest(unknown[1], values) if unknown else "Correct it."
                place = f"{source}, line {line}"
                raise RunError(f"{place}: {match[0]} has no value ({error}). {remedy}") from None

        return _PLACEHOLDER.sub(value, text)

    def _values(self, case: Case) -> dict[str, Any]:
        settings = self._setup.settings
        wind = {} if settings.wind_source == "none" else {"wind_file": settings.wind_file}
        waves = {"wave_file": WAVE_FILE} if self._setup.twin else {}
        if waves and is_directional(case):
            waves["wave_components_file"] = _COMPONENTS_FILE
        return case.as_json() | {"hub_height": self._setup.outline.hub_height} | wind | waves

    def _template(self, name: str, case: Case) -> bytes:
        """All but the placeholders stays as it is, byte for byte."""
        path = Path(self._root or "", name)
        data = path.read_bytes()
        encoding = {b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}.get(data[:2], "latin-1")
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            return data
        return data if "\0" in text else self.fill(text, case, str(path)).encode(encoding)


@cache
def _expression(text: str) -> Callable[..., Any]:
    from jinja2 import StrictUndefined
    from jinja2.sandbox import SandboxedEnvironment

    sandbox = SandboxedEnvironment(undefined=StrictUndefined)
    return sandbox.compile_expression(text, undefined_to_none=False)
