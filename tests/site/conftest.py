import re

import numpy as np
import pandas as pd
import pytest
import yaml

from mudline.config.site import SiteSettings
from mudline.site import read_site
from mudline.site.describing import summarise
from mudline.site.survey import survey_records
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
def summary_of(tmp_path):
    """What `mudline site` gives for tables, or for the texts of files."""

    def summary_of(*sources, hub_height=90, has_downtime=False, **given):
        paths = [tmp_path / f"record{i}.csv" for i in range(len(sources))]
        for path, source in zip(paths, sources, strict=True):
            is_text = isinstance(source, str)
            path.write_text(source if is_text else source.to_csv(index=False), encoding="utf-8")
        settings = SiteSettings(**given | {"records": list(map(str, paths))})
        survey = survey_records(settings, hub_height, has_downtime=has_downtime)
        return summarise(survey, settings, hub_height) | {"table": survey.table}

    return summary_of


@pytest.fixture
def answered(summary_of):
    """The record once the first line that each question offers is pasted into the config."""

    def answered(*sources, **given):
        questions = summary_of(*sources, **given)["questions"]
        assert questions
        for question in questions:
            for key, value in yaml.safe_load(re.search("`(.*?)`", question)[1]).items():
                given[key] = given.get(key, {}) | value if isinstance(value, dict) else value
        found = summary_of(*sources, **given)
        assert found["questions"] == []
        return found | {"asked": " ".join(questions)}

    return answered


@pytest.fixture
def rng():
    return np.random.default_rng(0)
