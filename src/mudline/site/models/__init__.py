"""Models of a site. Each is fitted to a table of conditions, and draws a table like it."""

from collections.abc import Callable

import pandas as pd

from mudline.config.site_models import ModelSettings
from mudline.site.columns.sheets import Findings
from mudline.site.models.conditional import draw_conditional
from mudline.site.models.copulas import draw_bernstein, draw_vine

Model = Callable[[pd.DataFrame, ModelSettings, int, Findings], pd.DataFrame]
MODELS: dict[str, Model] = {
    "bernstein": draw_bernstein,
    "vine": draw_vine,
    "conditional": draw_conditional,
}
