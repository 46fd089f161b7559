"""Layouts on maps. All are synthetic: turbines a known way apart on the ellipsoid."""

import numpy as np
import pyproj
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline import InputError
from mudline.farm.layouts import read_layout

EAST, NORTH = [0, 1000, 0], [0, 0, 700]
MERCATOR = "+proj=merc +lon_0=0 +k=1 +ellps=WGS84 +units=m"


def on_map(crs, longitude=6.5, latitude=54.0):
    ends = pyproj.Geod(ellps="WGS84").fwd(
        [longitude] * 3, [latitude] * 3, [0, 90, 0], [0, 1e3, 700]
    )
    return pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*ends[:2])


def table(x, y, header="name,x,y", more=""):
    rows = (f"T{i},{a:.8f},{b:.8f}{more}" for i, (a, b) in enumerate(zip(x, y, strict=True)))
    return "\n".join([header, *rows, ""])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("layouts")

    def read(text, name="layout.csv", **options):
        (folder / name).write_text(text, encoding="utf-8")
        return read_layout(folder / name, 126, **options)

    return read


def assert_true(plant):
    east, north = plant.offsets()
    assert [*east[0], *north[0]] == pytest.approx(EAST + NORTH, abs=0.5)


@pytest.mark.parametrize(
    ("crs", "place"),
    [
        (MERCATOR, ()),
        ("EPSG:3857", ()),
        ("EPSG:4326", ()),
        ("EPSG:4258", ()),
        ("EPSG:25832", ()),
        ("25831", ()),
        ("EPSG:31467", ()),
        ("+init=epsg:32632", ()),
        ("urn:ogc:def:crs:EPSG::3035", ()),
        ("EPSG:27700", (1.4, 53.2)),
        ("EPSG:2263", (-73.0, 40.5)),
        ("+proj=utm +zone=55 +south +units=ft +datum=WGS84", (144.5, -38.5)),
        (pyproj.CRS(32632).to_wkt(), ()),
        (pyproj.CRS(32632).to_wkt("WKT1_ESRI"), ()),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_stated_projection_gives_metres_on_the_ground_and_true_north(read, crs, place):
    x, y = on_map(crs.removeprefix("+init="), *place)
    farm = f"layouts: [{{coordinates: {{x: {x}, y: {y}, crs: '{crs}'}}}}]"
    for plant in (read(farm, "farm.yaml"), read(table(x, y), crs=crs)):
        assert_true(plant)
        assert not plant.warnings


@pytest.mark.parametrize(
    ("header", "more"),
    [
        ("name,x,y,epsg", ",32632"),
        ("name,x,y,CRS", ",WGS 84 / UTM zone 32N"),
        ("name,x,y,projection,zone", ",UTM,32U"),
        ("name,easting,northing,utm_zone,hemisphere", ",32,north"),
        ("name,Easting (EPSG:25832),Northing (EPSG:25832)", ""),
        ('name,"Easting (m, UTM 32N)","Northing (m, UTM 32N)"', ""),
        ("name,x_utm32n,y_utm32n", ""),
        ("# Synthetic. ETRS89 UTM zone 32 north\nname,x,y", ""),
        ("Coordinates: +proj=utm +zone=32 +datum=WGS84,,\nname,x,y", ""),
    ],
)
def test_a_table_may_state_it_in_a_column_the_header_or_the_preamble(read, header, more):
    plant = read(table(*on_map(32632), header, more))
    assert_true(plant)
    assert not plant.warnings


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(-179, 179), st.floats(-32, 70))
def test_a_utm_zone_is_read_anywhere(read, longitude, latitude):
    zone, is_south = int(longitude + 180) // 6 + 1, latitude < 0
    x, y = on_map(32600 + 100 * is_south + zone, longitude, latitude)
    assert_true(read(table(x, y, "name,x,y,zone", f",{zone}{'NS'[is_south]}")))


def test_a_unit_in_the_header_holds_whatever_the_projection_s(read):
    x, y = np.array(on_map(2263, -73.0, 40.5)) * 1200 / 3937 / 1000
    assert_true(read(table(x, y, "name,x [km],y [km],epsg", ",2263")))


def test_what_is_assumed_of_a_grid_is_told_and_can_be_settled(read):
    x, y = on_map(32632)
    unstated, zoned = table(x, y), table(x, y, "name,x,y,zone", ",32")
    assert "states no projection" in read(unstated).warnings[0]
    assert read(unstated, crs="local") == read(unstated).model_copy(update={"warnings": ()})
    assert_true(read(zoned))
    assert "north of the equator. Set `crs: EPSG:32632`" in read(zoned).warnings[0]
    offsets = read(table(EAST, NORTH, "name,x,y,epsg", ",25832"))
    assert (offsets.x, "offsets from some origin" in offsets.warnings[0]) == (EAST, True)


def test_coordinates_that_are_right_already_are_kept(read):
    assert read(table(EAST, NORTH), crs=MERCATOR).x == EAST


def test_degrees_may_have_minutes_seconds_and_a_hemisphere(read):
    plain = read("name,lat,lon\n1,54.5125,-1.25\n2,54.525,-1.2625\n")
    for text in (
        "name;lat;lon\n1;54°30'45″N;1°15'W\n2;N 54° 31,5';-1° 15′ 45″\n",
        "name,Latitude (WGS84),Longitude [°W]\n1,54.5125,1.25\n2,54.525,1.2625\n",
    ):
        assert read(text) == plain
    assert "three decimals" in read("name,lat,lon\na,54.51,-1.25\nb,54.52,-1.26\n").warnings[0]


def both(swapped):
    x, y = on_map(32632)
    rows = zip(x, y, *on_map(4326)[:: 1 if swapped else -1], strict=True)
    return "x,y,lat,lon\n" + "".join(f"{a:.1f},{b:.1f},{c:.6f},{d:.6f}\n" for a, b, c, d in rows)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table(*on_map(32632)[::-1]), {"crs": "EPSG:32632"}, "seem to be swapped"),
        (table(*on_map(32632)), {"crs": "EPSG:27700"}, "outside the area"),
        (table(*on_map(32632)), {"crs": "EPSG:4326"}, "must be decimal degrees"),
        (table(*on_map(4326)), {"crs": "EPSG:32632"}, "seem to be degrees"),
        (table(*on_map(32632)), {"crs": "EPSG:99999"}, "no known projection"),
        (table(*on_map(32632), "name,x,y,crs", ",grid"), {}, "'grid' is no known projection"),
        (table(*on_map(32632)), {"crs": "EPSG:4978"}, "no map projection"),
        (table(*on_map(4326, 120.2, 24), "name,lat,lon"), {}, "seem to be swapped"),
        (table(*on_map(4326, -75, 37), "name,lat,lon"), {}, "near a pole.*swapped"),
        (table(*on_map(4326), "name,lat,lon"), {"site": (54, 6.5)}, "far from site.*swapped"),
        (both(swapped=True), {}, "differ from x and y.*swapped"),
        ("name,x,y\na,0,0\nb,0.9,0\nc,5,3\n", {}, "seem to be kilometres"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_coordinates_that_cannot_be_right_are_refused(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_degrees_and_a_grid_that_agree_raise_nothing(read):
    assert_true(read(both(swapped=False), site=(54, 6.5)))
    assert_true(read(both(swapped=True), crs="EPSG:32632"))
