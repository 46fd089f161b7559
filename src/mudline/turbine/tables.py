"""Columns of numbers in a turbine file."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import AfterValidator, model_validator

from mudline.text.documents import Strict


def _increasing(values: list[float]) -> list[float]:
    if len(values) < 2 or any(b <= a for a, b in pairwise(values)):
        raise ValueError("must hold two or more values in increasing order.")
    return values


Stations = Annotated[list[float], AfterValidator(_increasing)]


class Table(Strict):
    """Columns of values along a blade, a tower or a polar."""

    @model_validator(mode="after")
    def _same_lengths(self) -> Self:
        lengths = {name: len(value) for name, value in self if isinstance(value, list)}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"the lists must be equally long, but their lengths are {lengths}.")
        return self
