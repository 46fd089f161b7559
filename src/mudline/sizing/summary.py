"""All of a sizing's results, with its constraints in words."""

import math
from collections.abc import Iterator, Sequence

from mudline.results.sizing import SizedDesign, Sizing, Start
from mudline.sizing.brief import Brief
from mudline.structure.cans import CLOSE

NOT_CHECKED = (
    "Ultimate strength, buckling, pile driving and the soil's bearing capacity are not checked. "
    "Only sizing.floor, sizing.slenderness and the lengths that you offer stand for them."
)


def summarise_sizing(brief: Brief, start: Start, designs: Sequence[SizedDesign]) -> Sizing:
    config, window = brief.study.config, brief.rules.window
    return Sizing(
        name=brief.study.title,
        lifetime_years=config.fatigue.lifetime_years,
        target_index=config.reliability.target_index,
        window=window if math.isfinite(window[1]) else None,
        basis=dict(_basis(brief)),
        start=start.trial,
        designs={design.criterion: design for design in designs},
        warnings=[NOT_CHECKED, *start.warnings, *_warnings(brief, designs)],
    )


def _basis(brief: Brief) -> Iterator[tuple[str, str]]:
    settings, rules, config = brief.settings, brief.rules, brief.study.config
    reliability, years = config.reliability, config.fatigue.lifetime_years
    yield "Code", f"A utilisation of at most 1 at every weld, after {years:g} years."
    yield (
        "Reliability target",
        (
            f"An annual reliability index β of at least {reliability.target_index:g} at every weld "
            f"in year {years:g}, under the model {reliability.verdict_model}."
        ),
    )
    yield (
        "Margin",
        (
            "In the study's own wind and waves, each limit holds at the upper end of the damage's "
            "95% interval. In the check on other seeds, it must hold for the estimate."
        ),
    )
    soils = " with the soil's stiffness from {:g} to {:g} times the nominal one"
    soils = soils.format(*config.design.soil_range) * brief.turbine.has_soil
    window = "Both first modes from {:.4f} to {:.4f} Hz".format(*rules.window)
    yield "Frequency", f"{window}{soils}." if math.isfinite(rules.window[1]) else "No limit."
    plates = [f"{1e3 * wall:g}" for wall in rules.plates]
    spaced = f"From {plates[0]} to {plates[-1]} mm, in steps of {1e3 * settings.plates.step:g}"
    yield "Plates", f"{', '.join(plates) if settings.plates.sizes else spaced} mm."
    limits = settings.slenderness
    yield "D/t", f"At most {limits.pile:g} in a pile, and {limits.tower:g} in a tower."
    step = "" if settings.step is None else f", and changes by at most {1e3 * settings.step:g} mm"
    yield "Step", f"From one can to the next, the wall at most doubles{step}."
    floored, fixed = (
        sum(map(bool, map(test, brief.cans))) for test in (rules.floor_of, brief.is_fixed)
    )
    yield "Floor", f"{floored} of the {len(brief.cans)} cans have one." if floored else "None."
    yield "Fixed", f"{fixed} of the {len(brief.cans)} cans." if fixed else "No can."
    for name, sizes in (
        ("Diameters", settings.diameters),
        ("Embedded lengths", settings.embedded_lengths),
    ):
        if sizes:
            yield name, f"{', '.join(f'{size:g}' for size in sizes)} m."


def _warnings(brief: Brief, designs: Sequence[SizedDesign]) -> Iterator[str]:
    ground = brief.turbine.monopile.ground if brief.turbine.monopile else None
    if brief.settings.diameters and ground and not ground.layers:
        yield "The soil's springs or p-y curves are taken to hold for every diameter."
    if exempt := len(welds := brief.study.all_welds[0]) - len(brief.checked(welds)):
        yield f"sizing.exempt leaves {exempt} welds unchecked, and out of every figure here."
    if brief.cans[0].top < brief.turbine.toe + CLOSE:
        yield "The cans below the springs at the mudline are not modelled, and stay as they are."
    for design in designs:
        if ballast := sum(each.constraints == ["highest_frequency"] for each in design.binding):
            yield (
                f"In the {design.criterion} design, {ballast} of the cans are thick only so that "
                "their mass lowers the frequency. Check the window, or offer smaller diameters."
            )
        for key, size in zip(
            ("diameters", "embedded_lengths"), design.check.design.shape, strict=True
        ):
            if (sizes := getattr(brief.settings, key))[2:] and size in (sizes[0], sizes[-1]):
                yield (
                    f"The {design.criterion} design takes {size:g} m, at an end of sizing.{key}. "
                    "A lighter design may lie beyond it."
                )
