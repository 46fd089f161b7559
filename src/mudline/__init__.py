"""Lifetime fatigue damage and failure probability of a wind turbine at a site.

`assess` runs a whole study, and `size` sizes its cans. `docs/python.md` lists the other public
names.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mudline.errors import InputError, MudlineError

if TYPE_CHECKING:
    from mudline.assessing import assess
    from mudline.results.summary import Summary
    from mudline.sizing.in_memory import size

__all__ = ["InputError", "MudlineError", "Summary", "__version__", "assess", "size"]
__version__ = "0.1.0"
# These are imported on first use, as every command and every job imports this package.
_LATER = {
    "assess": "mudline.assessing",
    "size": "mudline.sizing.in_memory",
    "Summary": "mudline.results.summary",
}


def __getattr__(name: str) -> Any:
    if name not in _LATER:
        raise AttributeError(f"module 'mudline' has no attribute '{name}'")
    return getattr(import_module(_LATER[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
