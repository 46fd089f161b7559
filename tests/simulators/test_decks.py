"""The decks that are written for OpenFAST, line by line."""

import difflib
from dataclasses import replace

import pytest

from mudline import InputError
from mudline.config.simulator import SimulatorSettings
from mudline.loadcases.case import Case
from mudline.loadcases.load_case import OperatingState
from mudline.simulators.interface import Setup
from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.editing import DeckWriter

OC3, ONSHORE = "oc3/oc3.fst", "onshore35/NREL-5MW.fst"
PILE, FLOATER = (
    f"iea15/IEA-15-240-RWT-{name}/IEA-15-240-RWT-{name}.fst" for name in ("Monopile", "UMaineSemi")
)
# Wind from 350 degrees, and waves from 10.
CASE = Case(
    16,
    2,
    350,
    2.5,
    7,
    10,
    seed=7,
    wave_seed=8,
    repetition=0,
    duration=500,
    shear_exponent=0.14,
    yaw=6,
)
TOWER = {f"TwrBs{kind}{axis}t" for kind in "FM" for axis in "xyz"}
SEA = {"wavetmax": 500, "wavehs": 2.5, "wavetp": 7, "wavedir": -20, "waveseed(1)": 8}


def pitch(degrees, key="blpitch"):
    return {f"{key}({blade})": degrees for blade in (1, 2, 3)}


@pytest.fixture
def write(decks, tmp_path):
    def write(name, case=CASE, channels=(), step_factor=1.0, **settings):
        """The changed values by key, and the added lines, in all files of the copy."""
        (tmp_path / "lib.so").touch()
        deck, folder = Deck(decks / name), tmp_path / "run"
        settings = SimulatorSettings(
            kind="openfast", controller=str(tmp_path / "lib.so"), **settings
        )
        writer = DeckWriter(deck, Setup(settings, deck.outline(None), channels=channels))
        writer.write(folder, case, step_factor=step_factor)
        root = (decks / name).parents[
            len(writer.main_file(folder).relative_to(folder / "deck").parts) - 1
        ]
        changed, added = {}, set()
        for copy in (path for path in (folder / "deck").rglob("*") if path.is_file()):
            original = root / copy.relative_to(folder / "deck")
            if original.read_bytes() == copy.read_bytes():
                continue
            old, new = (path.read_text(encoding="utf-8").splitlines() for path in (original, copy))
            for action, i, j, k, m in difflib.SequenceMatcher(
                None, old, new, autojunk=False
            ).get_opcodes():
                if action == "insert":
                    added |= {line.strip('"') for line in new[k:m]}
                    assert old[i].startswith("END")
                for before, after in (
                    zip(old[i:j], new[k:m], strict=True) if action in ("replace", "delete") else ()
                ):
                    value, key, *rest = after.split()
                    assert before.split()[1:] == [key, *rest]
                    changed[key.lower()] = (
                        value.strip('"') if value[0] not in "-0123456789" else float(value)
                    )
        assert changed.pop("dll_filename") == str(tmp_path / "lib.so")
        inflow = writer.main_file(folder).parent / deck.main.text("InflowFile")
        assert (inflow.parent / changed.pop("filename_bts")).resolve() == folder / "wind.bts"
        return changed, added

    return write


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (OC3, SEA | pitch(11.81) | pitch(11.81, "pitneut")),
        (PILE, SEA | pitch(13.5) | {"windtype": 3, "dt_out": 0.05, "rotspeed": 7.56}),
        (FLOATER, SEA | pitch(13.5) | {"windtype": 3, "dt_out": 0.05, "rotspeed": 7.56}),
        (ONSHORE, pitch(13.91) | {"windtype": 3, "dt_out": 0.05, "outfilefmt": 2}),
    ],
)
def test_only_named_keys_change(write, decks, name, expected):
    changed, added = write(name)
    assert changed == pytest.approx({"tmax": 500, "nacyaw": 6, "yawneut": 6} | expected, abs=0.05)
    text = next((decks / name).parent.glob("*ElastoDyn.dat")).read_text()
    assert added & TOWER == {channel for channel in TOWER if channel not in text}
    assert ("ReactMYss" in added) == (name == PILE)  # That deck has it only with a minus sign.


def test_soil_multiplies_every_spring_and_nothing_else(write):
    nominal, soft = write(OC3)[0], write(OC3, replace(CASE, soil=0.6))[0]
    springs = {
        "kxx": 2.57481e9,
        "kyy": 2.57481e9,
        "kytx": 2.25325e10,
        "kxty": -2.25325e10,
        "ktxtx": 2.62912e11,
        "ktyty": 2.62912e11,
    }
    assert soft == pytest.approx(nominal | {key: 0.6 * value for key, value in springs.items()})


@pytest.mark.parametrize(
    ("name", "hub", "sections", "soil"),
    [
        (OC3, 90, {"mudline": (6, 0.06)}, True),
        (PILE, 150, {"mudline": (10, 0.055341)}, False),
        (FLOATER, 150, {}, False),
        (ONSHORE, 90, {}, False),
    ],
)
def test_the_turbine_is_read_from_the_deck(decks, name, hub, sections, soil):
    outline = Deck(decks / name).outline(None)
    assert (outline.hub_height, outline.has_soil) == (pytest.approx(hub, abs=0.05), soil)
    assert {key: size for key, size in outline.sections.items() if key != "tower_base"} == sections


@pytest.mark.parametrize(
    ("name", "file"),
    [
        (OC3, "oc3/Airfoils/oc3_AF03_Coords.txt"),
        (OC3, "oc3/soil_springs.dat"),
        (PILE, "iea15/IEA-15-240-RWT/Cp_Ct_Cq.IEA15MW.txt"),
        (FLOATER, "iea15/IEA-15-240-RWT-UMaineSemi/HydroData/IEA-15-240-RWT-UMaineSemi.hst"),
        (ONSHORE, "onshore35/DISCON.IN"),
    ],
)
def test_files_that_others_name_are_copied_and_are_part_of_the_identity(
    decks, real_data, name, file
):
    assert Deck(decks / name).identity() == Deck(real_data / "reference" / name).identity()
    with (decks / file).open("a") as stream:
        stream.write("\n")
    assert Deck(decks / name).identity() != Deck(real_data / "reference" / name).identity()
    assert decks / file in Deck(decks / name).files


def test_s2_moved_and_added_lines_do_not_matter_and_a_missing_key_is_an_error(write, decks):
    expected, path = write(OC3), decks / "oc3" / "oc3_SeaState.dat"
    lines = path.read_text().splitlines()
    height = next(line for line in lines if " WaveHs " in line)
    lines.remove(height)
    path.write_text(
        "\n".join([lines[0], "New WaveHs title", "3  WaveNew  - Not WaveHs", height, *lines[2:]])
    )
    assert write(OC3) == expected
    path.write_text("\n".join(lines))
    with pytest.raises(InputError, match=r"oc3_SeaState.dat has no line for WaveHs"):
        write(OC3)


@pytest.mark.parametrize(
    ("speed", "rpm", "degrees"), [(6, 7.9, 0), (11, 11.9, 0), (24, 12.1, 22.35)]
)
def test_s5_the_rotor_starts_near_its_steady_state(write, speed, rpm, degrees):
    changed = write(OC3, replace(CASE, wind_speed=speed))[0]
    assert changed.get("rotspeed", 12.1) == pytest.approx(rpm, rel=0.1)
    assert changed.get("blpitch(2)", 0) == pytest.approx(degrees, abs=0.5)


@pytest.mark.parametrize(
    ("name", "aerodynamics"),
    [
        (OC3, {"wake_mod": 0, "ua_mod": 0} | pitch(90, "pitneut")),
        (ONSHORE, {"wakemod": 0, "afaeromod": 1}),
    ],
)
@pytest.mark.parametrize("speed", [2, 30])
def test_s5_outside_the_operating_range_the_rotor_idles(write, name, aerodynamics, speed):
    changed = write(name, replace(CASE, wind_speed=speed, state=OperatingState.IDLING))[0]
    assert (
        pitch(90) | aerodynamics | {"rotspeed": 0, "pcmode": 0, "vscontrl": 0}
    ).items() <= changed.items()
    assert changed["timgenon"] > 36_000


@pytest.mark.parametrize("name", [OC3, PILE, ONSHORE])
def test_the_density_of_the_air_is_that_of_the_case(write, name):
    assert write(name, replace(CASE, air_density=1.1))[0]["airdens"] == 1.1


def test_s6_the_waves_use_the_generator_that_is_the_same_everywhere(write, decks):
    path = decks / "oc3" / "oc3_SeaState.dat"
    path.write_text(path.read_text().replace("RANLUX    ", "12345     "))
    assert write(OC3)[0]["waveseed(2)"] == "RANLUX"


def test_s10_the_rotor_faces_the_wind_on_a_structure_that_does_not_turn(write):
    """The deck's x axis points east. Wind from 350 goes to 170: 80 degrees clockwise of east."""
    changed = write(FLOATER, facing=270)[0]
    angles = [changed[key] for key in ("propagationdir", "nacyaw", "yawneut", "wavedir")]
    assert angles == [80, -74, -74, -100]


def test_a_channel_goes_to_the_module_that_has_it(write, decks):
    assert {"Line1N3T", "RtAeroFxh", "GenTq"} & write(FLOATER, channels=("Line1N3T", "FairTen1"))[
        1
    ] == {"Line1N3T"}
    with pytest.raises(InputError, match="MoorDyn's"):
        write(OC3, channels=("FairTen1",))
