from itertools import pairwise

import numpy as np
import pytest
from matplotlib.figure import Figure

from mudline.report.figures import embed


@pytest.mark.parametrize("start", [1e-9, 3.3e-4, 0.7])
@pytest.mark.parametrize("decades", [0.01, 0.3, 0.7, 0.9, 1.7, 5])
def test_a_log_axis_has_labels_enough_and_none_overlap(start, decades):
    figure = Figure(figsize=(4, 2), layout="constrained")
    axes = figure.add_subplot(xscale="log")
    axes.plot(start * np.logspace(0, decades, 5), range(5))
    embed(figure)
    figure.draw_without_rendering()
    low, high = axes.get_xlim()
    labels = [
        label
        for label in axes.get_xticklabels(which="both")
        if label.get_text() and low <= label.get_position()[0] <= high
    ]
    boxes = sorted((label.get_window_extent() for label in labels), key=lambda box: box.x0)
    assert len({label.get_text() for label in labels}) == len(labels) >= 2
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_a_long_log_axis_is_labelled_with_powers_of_ten():
    axes = (figure := Figure()).add_subplot(xscale="log", xlim=(1e-2, 1e2))
    embed(figure)
    labels = [label.get_text() for label in axes.get_xticklabels()]
    assert labels[1:-1] == ["10⁻²", "10⁻¹", "10⁰", "10¹", "10²"]
