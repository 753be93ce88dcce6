"""One-way streets, coordinate systems and unstated units in GraphML and TNTP."""

import networkx as nx
import numpy as np
import pytest
from pyproj import Geod, Transformer
from shared_files import shared_file

from evcs_core import InputError
from evcs_core.roads.positions import straight_km
from evcs_core.roads.source import RoadSource


def street(edges, x=(5.0, 5.01, 5.02), y=52.0, kind=nx.MultiDiGraph, length=685.0, names="xy", **about):
    graph = kind(**about)
    for node, at in enumerate(np.broadcast(x, y)):
        graph.add_node(node, **{name: str(value) for name, value in zip(names, at, strict=True)})
    for one, other, data in edges:
        graph.add_edge(one, other, **({"length": str(length)} if length else {}) | data)
    return graph


@pytest.fixture
def read(tmp_path):
    def run(graph, **options):
        nx.write_graphml(graph, tmp_path / "town.graphml")
        return RoadSource(path=str(tmp_path / "town.graphml"), **options).load()

    return run


def links(roads):
    return sorted(f"{one}{other}" for one, other in zip(roads.from_node, roads.to_node, strict=True))


def apart_km(roads):
    return straight_km(roads.positions, roads.positions)[0, 1]


@pytest.mark.parametrize(
    "said", [{"oneway": "no"}, {"oneway": False}, {"ONEWAY": "False"}, {"one_way": 0}, {"oneway": "B"}]
)
def test_a_two_way_street_that_is_listed_once_runs_both_ways(read, said):
    roads = read(street([(at, at + 1, said) for at in range(7)], x=5 + np.arange(8) / 100, crs="epsg:4326"))
    assert roads.length_km.size == 14
    assert roads.shortest_km(np.array([7]), np.array([0])) == pytest.approx(7 * 0.685)


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ([(0, 1, "False"), (1, 0, "False"), (1, 2, "True")], ["01", "10", "12"]),
        ([(0, 1, "-1"), (1, 2, "no")], ["10", "12", "21"]),
        ([(0, 1, "T"), (1, 2, "B"), (0, 2, "F")], ["02", "10", "12", "21"]),
        ([(0, 1, "[False, True]"), (1, 2, "")], ["01", "12"]),
    ],
)
def test_each_edge_runs_as_its_attribute_says(read, edges, expected):
    assert links(read(street([(one, other, {"oneway": way}) for one, other, way in edges]))) == expected


def test_a_long_way_back_is_not_a_two_way_streets_twin(read):
    roads = read(street([(0, 1, {"oneway": "no"}), (1, 0, {"oneway": "yes", "length": "900"})]))
    assert roads.shortest_km(np.array([1]), np.array([0])) == pytest.approx(0.685)


def test_a_keys_default_holds_for_the_edges_that_give_no_value(read):
    graph = street([(0, 1, {}), (1, 2, {"oneway": "yes"})], edge_default={"oneway": "no"})
    assert links(read(graph)) == ["01", "10", "12"]


def test_an_undirected_graph_keeps_its_one_way_streets(read):
    edges = [(0, 1, {"oneway": "True", "from": "1", "to": "0"}), (1, 2, {})]
    roads = read(street(edges, kind=nx.MultiGraph))
    assert (links(roads), roads.reading.warnings) == (["10", "12", "21"], ())
    assert "undirected" in read(street([(0, 1, {"oneway": "yes"})], kind=nx.Graph)).reading.warnings[0]


def test_a_town_of_one_way_streets_alone_is_warned_of(read):
    assert "every street is one-way" in read(street([(0, 1, {}), (1, 2, {})])).reading.warnings[0]


@pytest.mark.parametrize("way", ["F", "on Sundays"])
def test_a_direction_that_is_not_clear_is_refused(read, way):
    with pytest.raises(InputError, match=f"edge 0 to 1: oneway is '{way}'"):
        read(street([(0, 1, {"oneway": way})]))


BOTH_WAYS = [(0, 1, {}), (1, 0, {})]


@pytest.mark.parametrize(
    ("crs", "x", "y"),
    [("EPSG:4269", [-87.63, -87.618], 41.88), ("EPSG:3435", [1_175_000, 1_178_281], 1_900_000)],
)
def test_chicago_in_nad83_or_in_feet_has_its_nodes_1_km_apart(read, crs, x, y):
    assert apart_km(read(street(BOTH_WAYS, x, y, length=1000, crs=crs))) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize(
    ("crs", "east", "north", "geographic"),
    [
        ("epsg:4258", 11.5, 48.2, True),
        ("OGC:CRS84", 151.2, -33.9, True),
        ("EPSG:4807", 2.3, 48.9, True),  # in grads, from Paris
        ("EPSG:3857", 10.7, 59.9, True),  # which doubles distances there
        ("EPSG:2263", -74.0, 40.7, False),
        ("EPSG:31467", 9.2, 48.8, False),  # whose first axis is the northing
        ("EPSG:7415", 5.0, 52.0, False),  # with heights
        ("+proj=utm +zone=56 +south +ellps=WGS84 +units=km", 151.2, -33.9, False),
    ],
)
def test_positions_follow_any_crs(read, crs, east, north, geographic):
    far = Geod(ellps="WGS84").fwd(east, north, 60, 1000)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform([east, far[0]], [north, far[1]])
    roads = read(street(BOTH_WAYS, x, y, length=1100, crs=crs))
    assert (apart_km(roads), roads.geographic) == (pytest.approx(1, rel=0.005), geographic)
    assert not roads.reading.warnings
    if geographic:
        assert (roads.x[0], roads.y[0]) == pytest.approx((east, north), abs=1e-4)


@pytest.mark.parametrize(
    ("x", "about"),
    [
        ([5.0, 5.01], {"crs": "{'init': 'epsg:4326'}"}),
        ([5.0, 5.01], {"names": ("Lon", "Lat")}),
        ([5.0, 5.01], {}),
        ([5.0, 5.685], {}),
        ([500_000, 500_685], {}),
        ([500_000, 500_685], {"crs": "the town's own"}),
    ],
)
def test_without_a_usual_crs_the_names_or_the_lengths_show_the_unit(read, x, about):
    assert apart_km(read(street(BOTH_WAYS, x, **about))) == pytest.approx(0.685, rel=0.01)


@pytest.mark.parametrize(("length", "unit"), [(0.7, "km"), (2250, "ft")])
def test_lengths_that_are_no_metres_stop_and_ask(read, length, unit):
    graph = street(BOTH_WAYS, length=length, crs="epsg:4326")
    with pytest.raises(InputError, match=f"roads.length_unit={unit}"):
        read(graph)
    named = street([(0, 1, {f"length_{unit}": length})], length=None)
    for roads in (read(graph, length_unit=unit), read(named)):
        assert roads.length_km[0] == pytest.approx(0.69, abs=0.011)


@pytest.fixture
def tntp(tmp_path):
    def run(nodes, length=1, columns="capacity length (km)", header="Node X Y", **options):
        cells = f"{length} 900" if columns.startswith("length") else f"900 {length}"
        rows = "".join(f"{ends} {cells} 1 0.15 4 0 0 1 ;\n" for ends in ("1 2", "2 1", "2 3", "3 2"))
        above = f"<NUMBER OF LINKS> 4\n<END OF METADATA>\n~ init_node term_node {columns} free_flow_time ;\n"
        (tmp_path / "a_net.tntp").write_text(above + rows)
        rows = "".join(f"{node} {x} {y} ;\n" for node, (x, y) in enumerate(np.broadcast(*nodes), start=1))
        (tmp_path / "a_node.tntp").write_text(f"{header} ;\n{rows}")
        return RoadSource(path=str(tmp_path / "a_net.tntp"), **options).load()

    return run


STEPS = np.arange(3)


@pytest.mark.parametrize(
    ("nodes", "length", "columns", "km"),
    [
        ((1.25 + STEPS, 2.5), 1, "capacity length (km)", 1),
        ((690_000 + 5280 * STEPS, 1_976_000), 1, "capacity length (miles)", 1.609344),
        ((1.25 + STEPS, 2.5), 1.2, "capacity length (miles)", 1.609344),
        ((1.25 + STEPS, 2.5), 1.3, "capacity length", 1),
        ((50, 80 * STEPS), 100, "capacity length [m]", 0.08),
        ((4e5 + 1000 * STEPS, 5e6), 3500, "length_ft capacity", 1),
        ((-96.5, 43.5 + STEPS / 100), 1.4, "capacity length (km)", 1.112),
        ((10, 45 + STEPS), 80, "capacity length (miles)", 111.2),
    ],
)
def test_the_links_lengths_show_the_unit_of_tntp_positions(tntp, nodes, length, columns, km):
    roads = tntp(nodes, length, columns)
    assert apart_km(roads) == pytest.approx(km, rel=1e-3)
    assert "fits the links' lengths" in roads.reading.facts["positions"]


def test_a_header_that_puts_the_latitude_first_is_followed(tntp):
    roads = tntp((43.5 + STEPS / 100, -96.5), 1.2, header="Node Lat Lon")
    assert (roads.x[0], roads.y[0], roads.geographic) == (-96.5, 43.5, True)


def test_positions_that_fit_in_no_unit_are_warned_of_and_the_option_settles_them(tntp):
    drawing = (50_000 * STEPS, 7)
    assert "roads.position_unit" in tntp(drawing).reading.warnings[0]
    roads = tntp(drawing, position_unit="ft")
    assert (apart_km(roads), roads.reading.warnings) == (pytest.approx(15.24), ())


def test_tntp_lengths_in_unstated_metres_stop_and_ask(tntp):
    with pytest.raises(InputError, match=r"roads\.length_unit=m\."):
        tntp((-96.5, 43.5 + STEPS / 100), 1400, "capacity length")


@pytest.mark.parametrize(
    ("name", "unit", "count"),
    [
        ("SiouxFalls_net.tntp", "longitude", 76),
        ("ChicagoSketch_net.tntp", "ft", 2950),
        ("osm_neighbourhood.graphml", "longitude", 192),
    ],
)
def test_published_networks_have_their_known_units(name, unit, count):
    roads = RoadSource(path=str(shared_file(f"data/roads/{name}"))).load()
    assert (roads.reading.facts["positions"].split()[0], roads.length_km.size) == (unit, count)
    assert not any("position" in warning for warning in roads.reading.warnings)
