import numpy as np
import pytest

from mudline import InputError
from mudline.farm.curves import read_curves
from mudline.farm.layouts import read_layout
from mudline.turbine import Operation


def layout(tmp_path, text, name="layout.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_layout(tmp_path / name, 126)


def curves(tmp_path, text):
    (tmp_path / "curves.csv").write_text(text)
    return read_curves(tmp_path / "curves.csv", 100, 1.225, Operation(cut_in=3, cut_out=25))


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\n01,0,0\nNA,500.5,-200\n",
        "\ufeffTurbine ID;Easting (m);Northing (m)\r\n01;0;0\r\nNA;500,5;-200\r\n",
        "# Made up\nY_km\tName\tX_km\n0\t01\t0\n-0.2\tNA\t0.5005\n",
        "name x y\n01 0 0\nNA 500.5 -200",
    ],
)
def test_a_layout_is_read_however_it_was_saved(tmp_path, text):
    plant = layout(tmp_path, text)
    assert plant.names == ["01", "NA"]
    assert plant.x + plant.y == pytest.approx([0, 500.5, 0, -200])


@pytest.mark.parametrize(
    "layouts",
    [
        "[{coordinates: {x: [0, 500.], y: [0, 9]}}]",
        "{coordinates: {x: [0, 500.], y: [0, 9]}, turbine_identifiers: [T1, T2]}",
        "{initial_layout: {coordinates: {x: [0, 5.0e2], y: [0, 9]}}}",
    ],
)
def test_a_windio_farm_is_read_alone_or_included(tmp_path, layouts):
    plant = layout(tmp_path, f"layouts: {layouts}\nturbines: !include t.yaml\n", "farm.yaml")
    assert (plant.names, plant.x, plant.y) == (["T1", "T2"], [0, 500], [0, 9])
    assert layout(tmp_path, "wind_farm: !include farm.yaml\n", "system.yaml") == plant


@pytest.mark.parametrize("longitude", [-1.1, 179.995])
def test_degrees_become_the_metres_of_the_ellipsoid(tmp_path, longitude):
    east = (longitude + 0.01 + 180) % 360 - 180
    rows = f"a,60,{longitude}\nb,60.01,{longitude}\nc,60,{east}\n"
    east, north = layout(tmp_path, f"name,lat,lon\n{rows}").offsets()
    # At 60 degrees, one of latitude is 111,412 m and one of longitude 55,800 m.
    assert [north[0, 1], east[0, 2]] == pytest.approx([1114.12, 558.0], abs=0.02)
    assert np.abs([east[0, 1], north[0, 2]]).max() < 0.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x,y\na,0,0\nb,900,0\nc,900,0\n", "'b' and 'c' are in the same place"),
        ("name,x,y\na,0,0\nb,60,0\n", "rotors of 126 m would touch"),
        ("name,x,y\na,0,0\na,900,0\n", "'a' is repeated"),
        ("name,x,y\na,-1.09,54.64\nb,-1.1,54.65\n", "seem to be degrees"),
        ("name,lat,lon\na,0,0\nb,900,0\n", "must be decimal degrees"),
        ("name,x,y\na,5e5,6e6\nb,5e5,6.001e6\nc,5e5,6e5\n", "km wide. Check 'c'"),
        ("name,x,y\na,0,0\nb,,900\n", "line 3: the x is no plain number"),
        ("name,x,y\na,0,0\n,0,900\n", "line 3: the name is missing"),
        ("name,x [deg],y [deg]\na,0,0\n", "must be in m"),
        ("name,a,b\na,0,0\n", "needs the columns"),
        ("name;x;y\na;0;0\nb;1.762;409\n", "line 3: the point in '1.762' may mark"),
    ],
)
def test_a_bad_layout_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        layout(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: farm", "no windIO farm"),
        ("layouts: {coordinates: {x: [0, 500], y: [0]}}", "one x and y for each"),
        ("layouts: [&one {coordinates: {x: [0], y: [0]}}, *one]", "2 layouts"),
        ("layouts: {coordinates: {x: [0, 500], y: [0, 0]}, turbine_types: [0, 1]}", "2 types"),
    ],
)
def test_a_bad_windio_farm_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        layout(tmp_path, text, "farm.yaml")


@pytest.mark.parametrize(
    "text",
    [
        "wind_speed,thrust_coefficient,power\n3,0.8,0\n10,0.8,2000\n25,0.1,3000\n",
        "Wind [m/s];Power [MW];Ct [%]\n3;0;80\n10;2;80\n25;3;10\n",
        "ws,power_kW,thrust [kN]\n3,0,34.636\n10,2000,384.845\n25,3000,300.66\n",
    ],
)
def test_curves_are_read_in_any_units(tmp_path, text):
    read = curves(tmp_path, text)
    assert read.thrust_coefficient == pytest.approx([0.8, 0.8, 0.1], rel=1e-4)
    assert read.power == [0, 2e6, 3e6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ws,ct\n3,80\n25,10\n", "peaks near 0.8"),
        ("ws,ct\n3,0.8\n12,0.7\n", "covers 3 to 12 m/s"),
        ("ws,ct\n25,0.1\n3,0.8\n", "rising order"),
        ("ws,power\n3,0\n25,5\n", "needs the columns"),
    ],
)
def test_bad_curves_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        curves(tmp_path, text)
