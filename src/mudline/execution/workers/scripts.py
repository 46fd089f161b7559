"""Has Snakemake hand its scripts to the workers. No other module knows how it runs a script."""

import atexit
import inspect
import os
from collections.abc import Callable
from importlib import import_module
from typing import Any

from mudline.execution.workers.pool import Workers
from mudline.threads import THREAD_VARIABLES

_PARAMETERS = ["self", "fname", "edit"]
# With any of these, a script needs a process that Snakemake has prepared for it.
_SPECIAL = "conda_env", "container_img", "env_modules", "shadow_dir", "bench_record"
_OURS = "from mudline.execution.jobs import job"
_ONE_THREAD = (
    *THREAD_VARIABLES,
    "GOTO_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMEXPR_NUM_THREADS",
)
_TEMPORARY = "TMPDIR", "TMP", "TEMPDIR", "TEMP"


def use_workers() -> Callable[[], None]:
    """Returns the function that ends them. A Snakemake that differs starts its own Pythons."""
    try:
        script_class = import_module("snakemake.script").PythonScript
        plain = script_class.execute_script
    except (ImportError, AttributeError):
        return lambda: None
    workers = Workers()

    def execute_script(self: Any, fname: str, edit: bool = False) -> None:
        if edit or not _suits_a_worker(self):
            plain(self, fname, edit=edit)
        else:
            workers.run(fname, _environment(self))

    if list(inspect.signature(plain).parameters) == _PARAMETERS:
        script_class.execute_script = execute_script
        atexit.register(workers.close)  # Snakemake calls no handler after an interrupt.
    return workers.close


def _suits_a_worker(script: Any) -> bool:
    """A workflow that includes ours may have scripts that count on a process of their own."""
    try:
        is_special = any(getattr(script, name) is not None for name in _SPECIAL)
        return _OURS in script.source and not (is_special or script.resources.get("shell_exec"))
    except (AttributeError, TypeError):
        return False


def _environment(script: Any) -> dict[str, str]:
    """As Snakemake would set it, but with the one thread that each job gives the libraries."""
    folder = script.resources.get("tmpdir")
    temporary = dict.fromkeys(_TEMPORARY, str(folder)) if folder else {}
    return {**os.environ, **dict.fromkeys(_ONE_THREAD, "1"), **temporary}
