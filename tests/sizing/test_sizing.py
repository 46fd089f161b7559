"""Whole sizings, against studies of their results."""

import json
from itertools import product

import numpy as np
import pytest

import mudline
from mudline.results.sizing import Sizing
from mudline.sizing import trials
from tests.sizing.cases import PLATES, blocks, cans, embedded
from tests.studies import wait_until


def assessed(walls, edges=None, **changes):
    structure = {"cans": cans(walls, *filter(None, [edges]))}
    return mudline.assess(blocks(structure=structure, **changes), progress=False)


def utilisation_bound(summary):
    return max(weld.total.high * weld.design_fatigue_factor for weld in summary.welds)


def test_no_lighter_design_passes_when_every_one_is_studied():
    edges, plates = (-20, -5, 10), PLATES[:4]
    config = blocks(structure={"cans": cans((0.08, 0.08), edges)}, sizing={"plates": plates})
    design = mudline.size(config, progress=False).leading
    by_mass = sorted(product(plates, repeat=2), key=lambda walls: sum(t * (6 - t) for t in walls))
    best = next(walls for walls in by_mass if utilisation_bound(assessed(walls, edges)) <= 1)
    assert best != by_mass[0]
    assert design.is_met
    assert design.check.design.walls == best


def test_the_reliability_design_just_meets_its_target_and_its_check_is_a_study_on_other_seeds():
    sizing = {"criteria": "reliability", "plates": {"thinnest": 0.04, "thickest": 0.12}}
    design = mudline.size(
        blocks(design={"system_points": 4}, sizing=sizing), progress=False
    ).leading
    walls, more = design.check.design.walls, {"reliability": {"analyses": ["years"], "years": 25}}
    own, other = (
        assessed(walls, design={"system_points": 4, "seed": seed}, **more)
        for seed in (0, design.check.seed)
    )
    years = [
        [s.details[n].by_year["recommended"] for n in s.details if "weld" in n]
        for s in (own, other)
    ]
    assert 3.29 < min(each.index_low[-1] for each in years[0]) < 3.35
    assert design.check.seed != 0
    assert min(each.final_index for each in years[1]) == pytest.approx(
        design.check.lowest_index.value, abs=0.01
    )
    found = [weld.utilisation.value for weld in design.check.welds]
    assert found == pytest.approx([weld.utilisation for weld in other.welds[:10]], rel=1e-3)
    assert design.check.system.index < design.check.lowest_index.value
    for curve in (design.by_lifetime, design.by_target):
        assert (np.diff([point.mass for point in curve]) > 0).all()


def test_a_check_that_finds_more_damage_makes_the_design_heavier(monkeypatch):
    """Here the other seeds' waves are higher."""
    config = blocks(sizing={"plates": {"thinnest": 0.04, "thickest": 0.12, "step": 0.002}})
    plain = trials.site_of

    def rougher(study):
        site = plain(study)
        return site.model_copy(
            update={
                "data": site.data.assign(hs=site.data["hs"].copy(data=2.2 * site.data["hs"].data))
            }
        )

    monkeypatch.setattr(trials, "site_of", rougher)
    lines = []
    design = mudline.size(config, progress=lines.append).leading
    assert any("beyond the limit" in line for line in lines)
    assert design.checks > 1
    assert design.is_met == (design.check.most_utilised.utilisation.value <= 1)
    assert design.check.mass > 1.05 * design.rounds[0]


def test_a_diameter_and_a_length_are_chosen_from_those_on_offer(tmp_path):
    """The longer pile only adds steel, and the narrower one is too soft with any plate."""
    sizing = {"diameters": [5, 7], "embedded_lengths": [28, 40], "frequency": [0.22, 0.4]}
    design = mudline.size(
        blocks(structure=embedded(tmp_path), sizing=sizing), progress=False
    ).leading
    assert design.is_met
    assert design.check.design.shape == (7, 28)
    assert design.check.cans[0].bottom == -48


@pytest.fixture
def pile(study):
    study.config = {}
    study.configure(**blocks())
    return study


def test_the_command_writes_cans_that_a_study_reads_and_repeats_nothing(pile, runs):
    output, folder = pile.mudline("size"), pile.results / "sizing"
    assert "buckling" in output
    assert "Code, check on other seeds" in output
    design, done = Sizing.read(folder / "sizing.json").leading, len(runs)
    assert "Mass against lifetime" in (folder / "report.html").read_text("utf-8")
    written = (folder / "cans.csv").read_bytes()
    (folder / "cans.csv").write_text("edited")
    pile.mudline("size")
    assert (folder / "cans.csv").read_bytes() == written
    assert (folder / "earlier" / "cans.csv").read_text() == "edited"
    assert len(runs) == done

    pile.configure(structure={"cans": "results/test/sizing/cans.csv"})
    shown = json.loads(pile.mudline("structure", "--json"))
    assert shown["masses"]["pile"] == pytest.approx(design.check.mass, rel=1e-3)
    assert "sizing would replace it" in pile.mudline("size", fails=True)

    pile.configure(structure={"cans": cans()}, sizing={"floor": 0.09})
    output = pile.mudline("size", fails=True)
    assert "No design meets these together: the floor on the wall and the plates" in output
    assert sorted(path.name for path in folder.glob("*.csv")) == ["nearest.csv", "nearest_code.csv"]
    assert (folder / "earlier" / "cans.csv").read_bytes() == written


def test_a_reference_solver_with_larger_loads_gives_each_weld_their_factor(pile, undrawn):
    """The solver is the bundled turbine, whose pile is sized, with 1.2 times its loads."""
    given = blocks(structure=None, design={"conditions": 8})
    pile.use_reference(6, factor=1.2)
    reference = pile.config["reference"]
    reference["simulator"]["sections"] = {"mudline": -20, "tower_base": 10}
    given["fatigue"]["welds"]["curve"] = {"slopes": [3], "log_a": [12.3]}
    given["sizing"] |= {"plates": {"thinnest": 0.03, "thickest": 0.15}, "exempt": [{"bottom": 20}]}
    pile.config = {}
    pile.configure(**given, reference=reference)
    assert "take the factor of the nearest weld" in pile.mudline("size")
    check = Sizing.read(pile.results / "sizing" / "sizing.json").leading.check
    pile_as_it_is = {"density": 8500, "cans": [dict(can) for can in check.cans]}
    twin = mudline.assess(
        given | {"structure": pile_as_it_is, "design": given["design"] | {"seed": check.seed}},
        progress=False,
    )
    assert check.welds[0].utilisation.value == pytest.approx(
        1.2**3 * twin.welds[0].utilisation, rel=0.02
    )
    assert len(pile.calls) <= 7


@pytest.mark.slow
@pytest.mark.snakemake
def test_a_killed_sizing_goes_on_and_ends_as_one_in_memory_does(pile):
    pile.configure(structure={"cans": cans((0.08,) * 4)})
    killed = pile.start("size", "--cores", 2)
    # A step's file is there a moment before Snakemake takes its job for done. The next job's log
    # is there only afterwards.
    wait_until(lambda: killed.poll() or (pile.results / "logs" / "resize_code.2.log").exists())
    killed.kill()
    killed.communicate()
    wait_until(lambda: not pile.status()["running"])
    (first,) = pile.results.glob("sizing/work/*/code.1.json")
    assert not (pile.results / "sizing" / "cans.csv").exists()
    assert "- Code, round 1" in pile.mudline("status")
    written = first.stat().st_mtime_ns
    pile.mudline("size", "--cores", 2)
    assert first.stat().st_mtime_ns == written
    stored = Sizing.read(pile.results / "sizing" / "sizing.json")
    assert stored.designs == mudline.size(pile.config, progress=False).designs
