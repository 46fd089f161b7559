"""The default limit state's probability, by quadrature and closed forms alone."""

import numpy as np
from scipy import stats

LOG_ENDURANCE, LOG_CRITICAL = np.sqrt(np.log(1.04)), np.sqrt(np.log(1.09))


def _given_slot(damage, slope=3):
    """Its factors on stress and its endurance are one lognormal factor on damage."""
    variances = np.log1p(np.square([0.15, 0.1, 0.005]))
    spread = np.sqrt(slope**2 * variances.sum() + (0.2 * np.log(10)) ** 2)
    # The median curve lies two standard deviations of log endurance above the given one.
    demand = np.log(damage) - slope * variances.sum() / 2 - 2 * 0.2 * np.log(10)
    nodes, weights = np.polynomial.hermite_e.hermegauss(120)
    critical = np.exp(np.add.outer(demand, spread * nodes))
    return stats.norm.cdf(critical, 1, 0.3) @ weights / weights.sum()


def _given_recommended(damage, slope=3):
    """Every factor is lognormal."""
    variances, scatter = np.log1p(np.square([0.15, 0.1])).sum(), 0.2 * np.log(10)
    margin = 2 * scatter - LOG_CRITICAL**2 / 2 + slope * variances / 2 - np.log(damage)
    return stats.norm.sf(margin / np.sqrt(slope**2 * variances + scatter**2 + LOG_CRITICAL**2))


def given_damage(damage, model):
    if model == "recommended":
        return _given_recommended(damage)
    if model == "slot":
        return _given_slot(damage)
    demand = np.log(damage) - 2 * LOG_ENDURANCE + LOG_ENDURANCE**2 / 2
    if model == "lognormal":
        return stats.norm.cdf(
            (demand + LOG_CRITICAL**2 / 2) / np.hypot(LOG_ENDURANCE, LOG_CRITICAL)
        )
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    critical = np.exp(np.add.outer(demand, LOG_ENDURANCE * nodes))
    return stats.truncnorm.cdf(critical, -1 / 0.3, np.inf, 1, 0.3) @ weights / weights.sum()


def probability(damage_of, model):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    soil, yaw = 1.25 + 0.75 * nodes, 10 * nodes
    mass = np.outer(
        weights * stats.norm.pdf(soil, 1, 0.2), weights * stats.norm.pdf(yaw, 0, 5)
    ).ravel()
    grid = np.stack(np.meshgrid(soil, yaw, indexing="ij"), axis=-1).reshape(-1, 2)
    return given_damage(damage_of(grid), model) @ mass / mass.sum()
