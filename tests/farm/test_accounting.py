"""Every line and column of a farm's files is read, told of or asked about."""

import re

import openpyxl
import pytest
import yaml

from mudline import InputError
from mudline.config import load_config
from mudline.farm.curves import read_curves
from mudline.farm.layouts import read_layout
from mudline.study.study import Study
from mudline.turbine import Operation


@pytest.fixture
def read(tmp_path):
    def read(text, name="layout.csv", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_layout(tmp_path / name, 126, hub_height=90, **options)

    return read


def with_column(name, first, second):
    return f"name,x,y,{name}\na,0,0,{first}\nb,900,0,{second}\n"


def farm(name, y, more=""):
    return f"- {{name: {name}, layouts: [{{coordinates: {{x: [0, 900], y: [{y}, {y}]}}{more}}}]}}\n"


@pytest.mark.parametrize(
    "column",
    [
        ("owner", "p", "q"),
        ("Hub height (m)", 90, 90),
        ("rotor_diameter [ft]", 413, 413),
        ("model", "V126", "v126"),
        ("status", "built", "built"),
        ("Commercial Operations Date", "2016-01-01", "2017-01-01"),
        ("zone", 1, 2),
    ],
)
def test_a_harmless_column_is_only_listed(read, column):
    (warning,) = read(with_column(*column)).warnings
    assert warning.startswith(f"These columns of layout.csv are not used: {column[0][:4]}")


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (("hub_height", 90, 110), "90 to 110 in 'hub_height'.*hub height of 90 m"),
        (("HH", 150, 150), "hub height of 90 m"),
        (("Rotor Diameter (m)", 240, 240), "diameter of 126 m"),
        (("water depth [m]", 22, 41), "22 to 41.*its water depth"),
        (("z", 120, 260), "Terrain"),
    ],
)
def test_a_column_that_would_change_the_result_is_told_of(read, column, message):
    assert re.search(message, read(with_column(*column)).warnings[1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (with_column("Turbine type", "V90", "V164"), "2 types of turbine"),
        (with_column("Rated power (kW)", 3000, 8000), "2 types of turbine"),
        (with_column("status", "operating", "removed"), "every row is taken for a turbine"),
        (with_column("type", "turbine", "substation"), "'substation', which would cast"),
        ("name,x,y\na,0,0\nOSS1,900,0\n", "'OSS1', which would cast"),
        ("c,0,900\nname,x,y\na,0,0\nb,900,0\n", "line 1: this could be a turbine"),
    ],
)
def test_a_question_is_settled_by_the_line_that_it_offers(read, text, message):
    with pytest.raises(InputError, match=message) as caught:
        read(text)
    (line,) = re.findall(r"set `(.*)` in farm", str(caught.value))
    plant = read(text, **yaml.safe_load(line))
    assert len(plant.names) == 2
    assert re.search(f"{message}.*accepted", plant.warnings[-1])


@pytest.mark.parametrize(
    "line",
    [
        "#c,0,900",
        "# c,0,900",
        "c,tbd,tbd",
        "c,,",
        "c,900",
        "c",
        "Total,0,900",
        "Max,0,900",
        "c 0 900",
    ],
)
@pytest.mark.parametrize("place", [1, 2, 3])
def test_no_line_that_could_be_a_turbine_is_dropped_in_silence(read, line, place):
    lines = ["name,x,y", "a,0,0", "b,900,0"]
    lines.insert(place, line)
    try:
        plant = read("\n".join([*lines, ""]))
        said = "all are read" if len(plant.names) == 3 else " ".join(plant.warnings)
    except InputError as error:
        said = str(error)
    assert said == "all are read" or f"line {place + 1}" in said


def test_a_repeated_header_is_counted_and_its_unit_holds(read):
    plant = read("name,x [m],y [m]\na,0,0\nb,900,0\nname,x [km],y [km]\nc,0,0.9\n")
    assert plant.y == [0, 0, 900]
    assert "repeated headers (line 4)" in plant.warnings[0]


@pytest.mark.parametrize(
    "text", ["name x y z\na 0 0 5\nb 900 5\n", "name,x,y,z\na,0,0,5\nb,900,5\n"]
)
def test_a_short_row_is_refused(read, text):
    with pytest.raises(InputError, match="line 3: there are fewer"):
        read(text)


def test_a_remark_may_be_left_off_a_row(read):
    assert read("name,x,y,remark\na,0,0,moved\nb,900,0\n").x == [0, 900]


def test_a_workbook_is_accounted_for_too(tmp_path):
    book = openpyxl.Workbook()
    for row in (["UTM zone 32N"], ["name", "x", "y"], ["a", 5e5, 6e6], ["#b", 5e5, 6.001e6]):
        book.active.append(row)
    book.save(tmp_path / "layout.xlsx")
    plant = read_layout(tmp_path / "layout.xlsx", 126)
    assert plant.names == ["a"]
    assert ["line 4: a turbine is left out" in warning for warning in plant.warnings] == [True]


def test_farms_that_share_a_site_are_one_layout(read):
    plant = read(farm("north", 2000) + farm("south", 0), "farms.yaml")
    assert (plant.names, plant.y) == (["T1", "T2", "T3", "T4"], [2000, 2000, 0, 0])
    assert "has 2 farms ('north', 'south')" in plant.warnings[0]
    assert read("wind_farm: !include farms.yaml", "system.yaml") == plant
    named = ", turbine_identifiers: [a, b]"
    plant = read(farm("north", 2000, named) + farm("south", 0, named), "farms.yaml")
    assert plant.names == ["north a", "north b", "south a", "south b"]


def test_a_windio_farm_s_own_turbines_are_compared_with_the_study_s(read, tmp_path):
    (tmp_path / "large.yaml").write_text("{name: large, hub_height: 150, rotor_diameter: 240}")
    north = farm("north", 2000).replace("layouts", "turbines: !include large.yaml , layouts")
    said = " ".join(read(north, "farm.yaml").warnings)
    assert re.search("not used: turbines.*'150' in 'hub_height'.*'240' in 'rotor_diameter'", said)
    south = farm("south", 0).replace("layouts", "turbines: {name: small}, layouts")
    with pytest.raises(InputError, match="2 types of turbine"):
        read(north + south, "farm.yaml")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("farm.geojson", "{}", "is GeoJSON, which is not read. Export"),
        ("input.yaml", "farm: {layout_x: [0], layout_y: [0]}", "FLORIS input file. A table"),
        ("system.yaml", "wind_farm: !include gone.yaml", "gone.yaml, which is no file"),
        ("farm.yaml", "[]", "no windIO farm"),
    ],
)
def test_a_file_that_is_not_read_is_named_for_what_it_is(read, name, text, message):
    with pytest.raises(InputError, match=message):
        read(text, name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ws,ct,cp\n3,0.8,0.4\n25,0.1,0.1\n", "not used: cp"),
        ("ws,ct\n3,0.8\n#10,0.8\n25,0.1\n", "line 3: a point is left out"),
        ("ws,ct\n3,0.45\n25,0.05\n", "not the power coefficient"),
        ("ws,ct\n0,0.8\n36,0.8\n90,0.1\n", "km/h"),
        ("ws,ct,rho\n3,0.8,1.0\n25,0.1,1.0\n", "air density of 1.0"),
        ("ws,ct,thrust [kN]\n3,0.8,139\n25,0.1,1203\n", "is 4.01 times"),
    ],
)
def test_what_is_doubtful_in_a_curve_is_told_of(tmp_path, text, message):
    (tmp_path / "curves.csv").write_text(text)
    curves = read_curves(tmp_path / "curves.csv", 100, 1.225, Operation(cut_in=3, cut_out=25))
    assert message in " ".join(curves.warnings)


@pytest.mark.slow
def test_a_study_has_the_warnings_of_both_files(study):
    (study.folder / "layout.csv").write_text(with_column("status", "on", "off"))
    (study.folder / "curves.csv").write_text("ws,ct,cp\n3,0.8,0.4\n25,0.1,0.1\n")
    given = {"layout": "layout.csv", "curves": "curves.csv", "rotor_diameter": 100}
    study.configure(farm=given | {"turbulence": "iec", "simulate": "none", "conditions": 50})
    with pytest.raises(InputError, match=r"accept: \[status\]"):
        Study.of(load_config(study.folder / "config.yaml"))
    study.configure(farm={"accept": ["status"], "common_conditions": 20})
    study.run()
    said = " ".join(study.summary["warnings"])
    assert re.search("layout.csv are not used: status.*accepted.*curves.csv are not used: cp", said)
