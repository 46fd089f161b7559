"""The formats of a record, told apart by their content."""

from collections.abc import Callable
from pathlib import Path

from mudline.config.site import SiteSettings
from mudline.site.columns.sheets import Findings, Sheet
from mudline.site.formats.delimited import read_delimited
from mudline.site.formats.netcdf import read_netcdf
from mudline.text.decoding import first_bytes
from mudline.text.signatures import HIERARCHICAL, refuse_foreign


def read_sheets(
    path: Path,
    settings: SiteSettings,
    findings: Findings,
    hub_height: float,
    is_wanted: Callable[[str], object] = lambda name: False,
) -> list[Sheet]:
    refuse_foreign(path, "A record is read from delimited text, such as CSV, .xlsx or NetCDF.")
    if first_bytes(path).startswith(HIERARCHICAL):
        return read_netcdf(path, settings, findings, hub_height)
    return read_delimited(path, settings, findings, hub_height, is_wanted)
