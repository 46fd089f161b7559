"""Marginals joined by a copula (HIPERWIND D4.3, 3.2; Fekhari, Chabridon, Muré and Iooss 2024)."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from mudline.arrays import Floats
from mudline.config.site_models import ModelSettings
from mudline.design.sampling import pick_rows, ranks, sobol
from mudline.errors import InputError
from mudline.site.columns.sheets import Findings
from mudline.site.models.marginals import fit_marginal
from mudline.site.models.variables import continuous, unwrapped, with_directions, with_misalignment

_VINE_ROWS = 8192


def draw_bernstein(
    table: pd.DataFrame, settings: ModelSettings, seed: int, findings: Findings
) -> pd.DataFrame:
    def copula(uniforms: Floats) -> Floats:
        # A lower order blurs height against period, and gives seas steeper than any real one.
        order = settings.order or round(len(uniforms) ** (2 / 3))
        return bernstein_points(uniforms, order, settings.samples, seed)

    return _draw(table, settings, seed, findings, copula)


def draw_vine(
    table: pd.DataFrame, settings: ModelSettings, seed: int, findings: Findings
) -> pd.DataFrame:
    copula = partial(_vine_points, count=settings.samples, seed=seed)
    return _draw(table, settings, seed, findings, copula)


def bernstein_points(uniforms: Floats, order: int, count: int, seed: int) -> Floats:
    """The empirical Bernstein copula of the ranks `uniforms` (Sancetta and Satchell 2004).

    It is a mixture, with a product of beta distributions for each row. So one Sobol coordinate
    picks the row and the others are betas' shares, and no conditional has to be inverted.
    """
    from scipy import special

    order, points = min(order, len(uniforms)), sobol(count, uniforms.shape[1] + 1, seed)
    bins = np.ceil(order * uniforms[pick_rows(uniforms, points[:, 0])])
    return special.betaincinv(bins, order - bins + 1, points[:, 1:])


def _vine_points(uniforms: Floats, count: int, seed: int) -> Floats:
    """A regular vine of kernel pair copulas, which follow a direction's bends as no family does."""
    try:
        import pyvinecopulib as pv
    except ImportError:
        raise InputError(
            "site.model: vine needs the package pyvinecopulib. Install it with pip."
        ) from None
    points = sobol(count, uniforms.shape[1], seed)
    if uniforms.shape[1] == 1:
        return points
    size = min(len(uniforms), _VINE_ROWS)
    rows = uniforms[pick_rows(uniforms, (np.arange(size) + 0.5) / size)]
    controls = pv.FitControlsVinecop(family_set=[pv.families.tll], tree_criterion="hoeffd")
    vine = pv.Vinecop.from_data(np.asfortranarray(rows), controls=controls)
    return vine.inverse_rosenblatt(np.asfortranarray(points))


def _draw(
    table: pd.DataFrame,
    settings: ModelSettings,
    seed: int,
    findings: Findings,
    copula: Callable[[Floats], Floats],
) -> pd.DataFrame:
    rng, variables = np.random.default_rng(seed % 2**63), with_misalignment(table)
    varying = continuous(variables, rng)
    varying = unwrapped(varying, varying)
    drawn = pd.DataFrame(variables.max().to_dict(), index=range(settings.samples))
    if varying.empty:
        return with_directions(drawn)
    points, names = copula(ranks(varying.to_numpy(), rng)), []
    for key, shares in zip(varying, points.T, strict=True):
        parametric = settings.marginals == "parametric"
        quantiles, name = fit_marginal(key, varying[key].to_numpy(), parametric=parametric)
        # The sample's own ranks give each marginal exactly, so the seed does not move its tail.
        drawn[key] = quantiles(ranks(shares[:, None], rng)[:, 0])
        names.append(f"{key} {name}")
    if settings.marginals == "parametric":
        findings.note(f"The marginals that fit best are: {', '.join(names)}.")
    return with_directions(drawn)
