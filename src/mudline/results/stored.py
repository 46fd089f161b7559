"""A result that a stage keeps in a NetCDF file."""

from pathlib import Path
from typing import Any, Self

import xarray as xr
from pydantic import ConfigDict, Field

from mudline.results.records import Record
from mudline.store.files import note, read_netcdf, write_netcdf

_STAMPS = "format", "mudline_version"


class StageResult(Record):
    """A stage's `data`, on named axes. Its file keeps each other attribute as JSON."""

    model_config = ConfigDict(extra="ignore", arbitrary_types_allowed=True)

    data: xr.Dataset = Field(exclude=True)
    warnings: list[str] = Field([])

    @classmethod
    def read(cls, path: Path) -> Self:
        data = read_netcdf(path)
        notes = {name: note(data, name) for name in data.attrs if name not in _STAMPS}
        return cls.model_validate(notes | {"data": data.drop_attrs(deep=False)})

    def write(self, path: Path, **notes: Any) -> None:
        """With further `notes`, such as the stage's settings."""
        write_netcdf(path, self.data, **self.as_json() | notes)
