"""The rule `pairs`: the runs that the reference solver repeats."""

from collections.abc import Sequence
from pathlib import Path

from mudline.store.files import read_netcdf, write_netcdf
from mudline.study.analysis.pairs import pairs_of
from mudline.study.study import Study


def write_pairs(
    study: Study, site_file: Path, design_file: Path, blocks: Sequence[Path], output: Path
) -> None:
    write_netcdf(output, pairs_of(study, read_netcdf(site_file), read_netcdf(design_file), blocks))
