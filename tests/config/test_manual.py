import pytest

from mudline.config.manual import pages
from tests.studies import ROOT


@pytest.mark.parametrize("name", ["config.md", "config.schema.json"])
def test_the_generated_reference_is_up_to_date(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == pages()[name], "run `make docs`"
