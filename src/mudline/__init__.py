"""Lifetime fatigue damage and failure probability of a wind turbine at a site.

Each stage is a subpackage; `docs/python.md` lists the public names.
"""

from mudline.errors import InputError

__all__ = ["InputError", "__version__"]
__version__ = "0.1.0"
