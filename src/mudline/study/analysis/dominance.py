"""The warning that a lifetime damage rests on a single simulated condition."""

from dataclasses import dataclass

import xarray as xr

from mudline.results.verdicts import worst_azimuth

_MOST_SHARE = 0.1
# Of ten conditions or fewer, one always has a tenth. It must then stand out from an even share.
_FEW, _OVER_EVEN = 10, 1.5
_MOST_NAMED = 3


@dataclass(frozen=True)
class _Largest:
    """The condition that has the largest `share` of a detail's damage, and its share of `time`."""

    detail: str
    condition: int
    share: float
    time: float


def dominance_warnings(lifetime: xr.Dataset, is_whole_site: bool) -> list[str]:
    """One warning for all details, or none. The design `is_whole_site` if it leaves out no
    condition of the site."""
    count = lifetime.sizes["condition"]
    limit = _MOST_SHARE if count > _FEW else _OVER_EVEN / count
    shares = (_largest(lifetime.sel(detail=name)) for name in lifetime["detail"].to_numpy())
    found = sorted((own for own in shares if own.share > limit), key=lambda own: -own.share)
    if not found:
        return []
    first, *others = found
    remedy = (
        "The result depends on that condition's few runs. Check that it is realistic, and raise "
        "design.seeds."
        if is_whole_site
        else "The result and its interval are therefore uncertain. Check that the condition is "
        "realistic, and raise design.conditions. site.bounds can leave out one that is not."
    )
    return [
        f"{first.detail}: one simulated condition carries {first.share:.1%} of the lifetime "
        f"damage, for {100 * first.time:.2g}% of the time. It has "
        f"{_described(lifetime.isel(condition=first.condition))}. {_others(others)}{remedy}"
    ]


def _largest(detail: xr.Dataset) -> _Largest:
    """For the nominal system, at the governing azimuth."""
    azimuth = worst_azimuth(detail["damage"].isel(system_point=0).to_numpy())
    time = detail["condition_weight"].to_numpy()
    damage = time * detail["condition_damage"].isel(azimuth=azimuth).to_numpy()
    condition, total = int(damage.argmax()), damage.sum()
    share = damage[condition] / total if total > 0 else 0.0
    return _Largest(str(detail["detail"].item()), condition, float(share), float(time[condition]))


def _described(condition: xr.Dataset) -> str:
    speed, std, direction, hs, tp, waves = (
        float(condition[name])
        for name in ("wind_speed", "wind_std", "wind_direction", "hs", "tp", "wave_direction")
    )
    wind = (
        f"a wind of {speed:.1f} m/s from {direction:.0f}° with a standard deviation of "
        f"{std:.2f} m/s"
    )
    return wind + f", and waves of Hs {hs:.2f} m and Tp {tp:.1f} s from {waves:.0f}°" * (hs > 0)


def _others(others: list[_Largest]) -> str:
    if not others:
        return ""
    named = ", ".join(f"{own.detail} ({own.share:.1%})" for own in others[:_MOST_NAMED])
    rest = len(others) - _MOST_NAMED
    more = f", and for {rest} more {'detail' if rest == 1 else 'details'}" * (rest > 0)
    return f"One condition also carries over a tenth for {named}{more}. "
