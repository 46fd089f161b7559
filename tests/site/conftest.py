import numpy as np
import pandas as pd
import pytest

from mudline.config.site import SiteSettings
from mudline.site import read_site
from tests.studies import HEADER, synthetic_rows


@pytest.fixture
def hourly():
    """A synthetic record of 400 hours."""
    table = pd.DataFrame(synthetic_rows(400), columns=HEADER.split(","))
    table.insert(0, "time", pd.date_range("2020-03-05", periods=400, freq="h"))
    return table


@pytest.fixture
def site_of(tmp_path):
    """Tables are saved as CSV first."""

    def site_of(*sources, hub_height=90, **settings):
        def saved(i, source):
            if isinstance(source, pd.DataFrame):
                source.to_csv(tmp_path / f"record{i}.csv", index=False)
                return str(tmp_path / f"record{i}.csv")
            return str(source)

        records = [saved(i, source) for i, source in enumerate(sources)]
        if "wave_records" in settings:
            settings["wave_records"] = [saved("w", settings["wave_records"])]
        return read_site(SiteSettings(records=records, **settings), hub_height=hub_height)

    return site_of


@pytest.fixture
def rng():
    return np.random.default_rng(0)
