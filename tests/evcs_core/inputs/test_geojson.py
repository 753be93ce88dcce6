import json
import sqlite3
import zipfile

import numpy as np
import pytest
from studies import study_of

from evcs_core import InputError
from evcs_core.planner import load_inputs
from evcs_core.results.description import describe_roads

PLACES = [(5.0 + 0.01 * at, 52.0) for at in range(5)]
SITES = [{"site": f"S{at}", "bus": at + 2} for at in range(5)]


def points(properties=SITES, places=PLACES, kind="Point", **members):
    features = [
        {
            "type": "Feature",
            "id": at,
            "properties": each,
            "geometry": place and {"type": kind, "coordinates": place},
        }
        for at, (each, place) in enumerate(zip(properties, places, strict=True))
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Reads a study's inputs, with `content` in the file that an option names."""
    monkeypatch.chdir(tmp_path)

    def read(content, option="sites.path", others="", name="places.geojson"):
        if content is not None:
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_inputs(
            study_of(f"study=stations_and_pv stations.one_per_zone=false {others} {option}={name}")
        )

    return read


@pytest.fixture
def street(tmp_path):
    """Eight nodes in a row, from which the overrides make roads."""
    (tmp_path / "links.csv").write_text(
        "from,to,length_m\n" + "".join(f"{at},{at + 1},685\n" for at in range(7))
    )
    (tmp_path / "nodes.csv").write_text(
        "node,lon,lat\n" + "".join(f"{at},{5 + at / 100},52\n" for at in range(8))
    )
    return "roads=file roads.path=[links.csv,nodes.csv]"


def test_sites_are_read_with_their_properties_and_put_on_the_roads(read, street):
    inputs = read(points(), others=street)
    sites = inputs.sites
    assert describe_roads(inputs.records["roads"], sites)["sites"] == 5
    assert sites.name.tolist() == ["S0", "S1", "S2", "S3", "S4"]
    assert inputs.feeder.bus_ids[sites.bus].tolist() == [2, 3, 4, 5, 6]
    assert (sites.node.tolist(), sites.geographic) == ([0, 1, 2, 3, 4], True)
    assert not [note for note in inputs.notes if "places" in note]


def test_points_of_demand_go_to_their_nearest_nodes_whatever_ids_they_have(read, street, tmp_path):
    homes = [{"id": at, "name": "Home", "vehicles": 10 + at} for at in range(2)]
    (tmp_path / "homes.json").write_text(points(homes, [(5.069, 52.001), (5.031, 52.0)]))
    roads = read(points(), others=street.replace("]", ",homes.json]")).records["roads"]
    assert roads.weight.tolist() == [0, 0, 0, 11, 0, 0, 0, 10]


def test_buses_take_their_positions_from_features(read):
    feeder = read(points([{"bus": each["bus"]} for each in SITES]), "layout.buses.path").feeder
    np.testing.assert_allclose(np.c_[feeder.x, feeder.y][1:6], PLACES)
    by_id = read(
        points([{}] * 2, PLACES[:2]).replace('"id": 0', '"id": 7'),
        "layout.buses.path",
        "+layout.buses.columns.bus=id",
    )
    assert by_id.feeder.x[[6, 0]].tolist() == [5.0, 5.01]


@pytest.mark.parametrize(
    ("crs", "place", "degrees"),
    [
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}, (5, 52), (5, 52)),
        ({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}, (5, 52), (5, 52)),
        # The origins of UTM zone 32 and of the Dutch grid.
        ({"type": "EPSG", "properties": {"code": 32632}}, (500_000, 0), (9, 0)),
        ({"type": "name", "properties": {"name": "EPSG:28992"}}, (155_000, 463_000), (5.38721, 52.15517)),
    ],
)
def test_a_crs_member_is_followed(read, crs, place, degrees):
    sites = read(points(places=[place] * 4 + [None], crs=crs)).sites
    assert (sites.x[0], sites.y[0]) == pytest.approx(degrees, abs=1e-4)
    assert np.isnan(sites.x[4])


def test_projected_sites_stay_on_their_plane_where_the_roads_are_on_one(read, street, tmp_path):
    nodes = "".join(f"{at},{500 + at},5800\n" for at in range(8))
    (tmp_path / "nodes.csv").write_text("node,x_km,y_km\n" + nodes)
    places = [(507_000 - 1000 * at, 5_800_100) for at in range(5)]
    sites = read(points(places=places, crs={"properties": {"name": "EPSG:32632"}}), others=street).sites
    assert sites.node.tolist() == [7, 6, 5, 4, 3]
    np.testing.assert_allclose(sites.off_road_km, 0.1)


def test_a_polygon_stands_at_its_centroid(read):
    outline = [[5, 52], [5.04, 52], [5.04, 52.02], [5, 52.02], [5, 52]]
    hole = [[5.02, 52], [5.04, 52], [5.04, 52.02], [5.02, 52.02], [5.02, 52]]
    inputs = read(points(places=[[outline, hole]] * 5, kind="Polygon"))
    assert (inputs.sites.x[0], inputs.sites.y[0]) == pytest.approx((5.01, 52.01))
    assert "places.geojson: Polygons that were taken for their centroids: 5." in inputs.notes


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (points(places=[(155_000, 463_000)] * 5), "feature 1: the coordinates are no longitude and latitude"),
        (points(crs={"type": "name", "properties": {"name": "EPSG:1"}}), "'EPSG:1' is not known"),
        (points(places=[[(5, 52), (6, 52)]] * 5, kind="LineString"), "feature 1: a LineString is not read"),
        (points(places=[("east", 52)] * 5), "feature 1: the geometry is no point"),
        (points().replace('"bus": 4', '"bus": 99'), "feature 3: .*99"),
        (points()[:-30], "damaged or cut short"),
        (points([], []), "there are no sites"),
    ],
    ids=range(7),
)
def test_a_fault_is_refused_with_its_feature(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


SHAPES = b"\x00\x00\x27\x0a" + bytes(96)
KML = '<?xml version="1.0"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n</kml>\n'
OPTIONS = {
    "sites.path": "",
    "roads.path": "roads=file",
    "load.path": "load=file",
    "fleet.path": "fleet=charging_log",
    "network.path": "network=file",
}


def assert_one_line(caught, what):
    assert f"this is {what}" in str(caught.value)
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        ("a.shp", SHAPES, "a shapefile"),
        ("a.kml", KML, "a KML file"),
        ("a.csv", "%PDF-1.7\n1 0 obj\n", "a PDF file"),
        ("a.xml", "<sites>\n<site bus='2'/>\n</sites>\n".encode("utf-16"), "an XML file"),
        ("a.txt", '[\n {"site": "A", "bus": 2}\n]\n', "a JSON file"),
    ],
    ids=range(5),
)
def test_a_format_that_is_not_read_gets_one_plain_line(read, option, name, content, what):
    with pytest.raises(InputError) as caught:
        read(content, option, OPTIONS[option], name)
    assert_one_line(caught, what)


def test_so_do_packed_maps_and_geojson_where_no_places_are_wanted(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.prj", 'GEOGCS["WGS 84",DATUM["WGS_1984"]]')
        archive.writestr("a.shp", SHAPES)
    database = sqlite3.connect(tmp_path / "a.gpkg")
    database.executescript("PRAGMA application_id = 1196444487; CREATE TABLE sites (bus)")
    database.close()
    for arguments, what in (
        ((None, "sites.path", "", "a.zip"), "a shapefile"),
        ((None, "sites.path", "", "a.gpkg"), "a GeoPackage"),
        ((points(), "load.path", "load=file"), "a GeoJSON file"),
    ):
        with pytest.raises(InputError) as caught:
            read(*arguments)
        assert_one_line(caught, what)


@pytest.mark.parametrize("header", ["<SITE>,<BUS>", "[site],[bus]", "{site},{bus}"])
def test_headers_in_brackets_are_neither_markup_nor_json(read, header):
    assert read(f"{header}\nA,2\nB,3\nC,4\n", name="a.csv").sites.name.tolist() == ["A", "B", "C"]


def test_a_table_with_no_known_header_gets_few_remedies(read):
    with pytest.raises(InputError) as caught:
        read("foo,bar\n1,2\n", name="a.csv")
    assert caught.value.remedy.count("\n") <= 1
