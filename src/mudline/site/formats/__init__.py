"""The formats of a record, told apart by their content."""

from pathlib import Path

from mudline.config.site import SiteSettings
from mudline.site.formats.delimited import read_delimited
from mudline.site.formats.netcdf import read_netcdf
from mudline.site.sheets import Findings, Sheet
from mudline.text.decoding import first_bytes
from mudline.text.signatures import refuse_foreign

_SIGNATURES = {b"\x89HDF\r\n": read_netcdf, b"CDF\x01": read_netcdf, b"CDF\x02": read_netcdf}


def read_sheets(path: Path, settings: SiteSettings, findings: Findings) -> list[Sheet]:
    refuse_foreign(path, "A record is read from delimited text, such as CSV, .xlsx or NetCDF.")
    head = first_bytes(path)
    readers = (reader for mark, reader in _SIGNATURES.items() if head.startswith(mark))
    found = next(readers, read_delimited)(path, settings, findings)
    return found if isinstance(found, list) else [found]
