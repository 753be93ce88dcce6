import networkx as nx
import numpy as np
import pytest
from shared_files import shared_file
from studies import model_of, solved, study_of

from evcs_core import InputError
from evcs_core.planner import build_model
from evcs_core.roads.access import Access
from evcs_core.roads.source import RoadSource

ON_ROADS = "study=stations_and_pv dg.count=0 uncertainty=mean roads=file stations.one_per_zone=false"
POINTS = "latitude,longitude\n28.5,77.2\n28.6,77.2\n28.5,77.3"
TNTP = """<NUMBER OF NODES> 4
<FIRST THRU NODE> 2
<NUMBER OF LINKS> 4
<END OF METADATA>
~ from to capacity length (miles) time ;
2 1 9 1 0 ;
1 4 9 1 0 ;
2 3 9 2 0 ;
3 4 9 2 0 ;
"""
GRAPHML = """<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="l" for="edge" attr.name="length" attr.type="string"/>
<key id="x" for="node" attr.name="x" attr.type="string"/><key id="y" for="node" attr.name="y" attr.type="string"/>
<graph edgedefault="directed">
<node id="7"><data key="x">8.5</data><data key="y">47.0</data></node>
<node id="9"><data key="x">8.51</data><data key="y">47.0</data></node>
<edge source="7" target="9" id="0"><data key="l">900</data></edge>
<edge source="7" target="9" id="1"><data key="l">800.5</data></edge>
</graph></graphml>"""


@pytest.fixture
def write(tmp_path):
    def to_file(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return str(tmp_path / name)

    return to_file


def all_pairs_km(roads):
    """By origin and destination."""
    nodes = np.arange(roads.node_id.size)
    return roads.shortest_km(nodes, nodes).T


@pytest.mark.parametrize("seed", range(5))
def test_shortest_ways_are_networkxs_with_one_way_parallel_and_zero_links(seed, write):
    rng, graph = np.random.default_rng(seed), nx.MultiDiGraph()
    links = np.c_[rng.integers(1, 13, (24, 2)), rng.integers(0, 9, 24), rng.integers(0, 2, 24)]
    for start, end, km, one_way in links:
        graph.add_weighted_edges_from([(start, end, km)] + [(end, start, km)] * (not one_way))
    text = "from,to,length_km,one_way\n" + "\n".join(",".join(map(str, link)) for link in links)
    roads = RoadSource(path=write("links.csv", text)).load()
    assert all_pairs_km(roads).tolist() == nx.floyd_warshall_numpy(graph, sorted(graph)).tolist()


def test_tntp_brings_its_unit_its_trips_and_zones_that_cannot_be_passed_through(write):
    write("town_trips.tntp", "<END OF METADATA>\nOrigin 1\n 2 : 5.0; 3 : 1;\n 4 : 1;\nOrigin 2\n 1 : 3;")
    roads = RoadSource(path=write("town_net.tntp", TNTP, "utf-16")).load()
    assert roads.weight.tolist() == [7, 3, 0, 0] and not roads.reading.warnings
    assert all_pairs_km(roads)[:2] / 1.609344 == pytest.approx(
        np.array([[0, np.inf, np.inf, 1], [1, 0, 2, 4]])
    )


def test_graphml_is_in_metres_and_points_go_to_its_nearest_nodes(write):
    paths = (
        write("town.graphml", GRAPHML, "utf-8-sig"),
        write("homes.csv", "lat,lon,EVs\n47,8.509,3\n47,8.52,4"),
    )
    roads = RoadSource(path=paths).load()
    assert all_pairs_km(roads).tolist() == [[0, 0.8005], [np.inf, 0]]
    assert roads.weight.tolist() == [0, 7]


def test_lengths_with_no_unit_are_taken_as_km_with_a_warning_unless_one_is_named(write):
    path = write("links.csv", "From;To;Distance\na;b;1,5")
    assert "roads.length_unit" in RoadSource(path=path).load().reading.warnings[0]
    assert RoadSource(path=path, length_unit="m").load().length_km.tolist() == [0.0015] * 2


def test_stranded_demand_is_not_covered_and_gains_a_plan_nothing():
    access = Access(2.0, np.array([1.0, 1, 2]), np.array([[0, 2, np.inf], [3, 2, 7.0]]))
    served = access.serve(np.array([[0, -1], [0, 1]]))
    assert served.share.tolist() == [[1, 0], [0.5, 0.5]]
    assert (served.mean_km.tolist(), served.covered.tolist(), served.stranded.tolist()) == (
        [4, 4],
        [0.5] * 2,
        [0.5, 0],
    )


def test_a_site_takes_the_nearest_bus_and_a_line_to_it(write):
    buses = write("buses.csv", "bus,x_m,y_m\n1,0,0\n5,0,1000\n9,8000,0")
    sites, points = write("sites.csv", "site,x_km,y_km\nA,5,4\nB,0,0"), write("points.csv", "x,y\n1,1")
    model = model_of(
        f"{ON_ROADS} stations.count=1 roads.path={points} sites.path={sites} layout.buses.path={buses}"
    )
    assert model.sites.name.tolist() == ["B", "A"] and model.feeder.bus_ids[model.sites.bus].tolist() == [
        5,
        9,
    ]
    assert model.sites.connection_km == pytest.approx([1, 5])
    assert model.access.distance_km[:, 0] == pytest.approx([2**0.5, 5])


@pytest.mark.parametrize(
    ("sites", "row", "cause"),
    [
        ("bus,lat,lon\n2,28.5,77.2\n99,28.5,77.2", 3, "no bus 99"),
        ("bus,zone,lat,lon\n2,north,28.5,77.2\n3,,28.5,77.2", 3, "zone is empty"),
        ("bus,land_cost,lat,lon\n2,-5,28.5,77.2", 2, "land_cost is -5"),
        ("bus,lat,lon\n2,28.5,77.2\n3,77.2,28.5", 3, "swapped"),
        ("bus,lat,lon\n2,128.5,77.2", 2, "out of range"),
        ("bus,lat,lon\n2,28.5,", 2, "half of a position"),
        ("bus,node\n2,77", 2, "no node 77"),
        ("bus\n2", 2, "needs a position"),
        ("lat,lon\n28.5,77.2", 2, "no bus"),
    ],
)
def test_a_bad_site_is_refused_by_file_and_row(sites, row, cause, write):
    paths = f"roads.path={write('points.csv', POINTS)} sites.path={write('sites.csv', sites)}"
    with pytest.raises(InputError, match=rf"(?s)sites\.csv, row {row}: .*{cause}"):
        build_model(study_of(f"{ON_ROADS} stations.count=1 {paths}"))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("roads.csv", "from,to,length_km\n1,2,-3", "row 2: the length is -3"),
        ("roads.csv", "from,to\n1,2", "no length"),
        ("roads.csv", "x,y,weight\n1,2,-1", "row 2: the weight is -1"),
        ("roads.csv", "x,y,weight\n1,2,0", "no demand"),
        ("roads.csv", "node,weight\n1,2", "row 2: this point has no position"),
        ("roads.csv", "node,x,y\n1,0,0\n1,2,2", "row 3: node 1 is listed twice"),
        ("roads.csv", POINTS + "\n77.2,28.5", "row 5: .*swapped"),
        ("roads.csv", "a,b\n1,2", "roads.columns"),
        ("a_net.tntp", TNTP.replace("3 4 9 2 0 ;\n", ""), "declares 4 links and holds 3"),
        ("a_net.tntp", TNTP.replace("1 4 9 1", "1 4 9 x"), "line 7"),
        ("a.graphml", GRAPHML[:-9], "no GraphML"),
        ("a.graphml", GRAPHML.replace(">900<", ">far<"), "edge 7 to 9: length is 'far'"),
    ],
)
def test_bad_roads_are_refused_by_place(name, text, message, write):
    with pytest.raises(InputError, match=f"(?s){message}"):
        RoadSource(path=write(name, text)).load()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ("layers.upper.objectives=[coverage_pct]", "needs roads"),
        ("stations.shares=nearest", "where the demand is"),
        ("layers.upper.objectives=[electrification_cost]", "connection_km"),
        ("objectives.total_cost.terms=[loss_kw]", "no cost with a time base"),
        ("costs.station_fixed=-1", "costs.station_fixed"),
        ("study=bilal2023 layers.upper.objectives=[loss_kw]", "needs a feeder"),
        ("fleet=block ports.rule=daily_vehicles", "counts vehicles"),
    ],
)
def test_what_a_study_cannot_give_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        build_model(study_of(overrides))


@pytest.mark.parametrize(
    ("name", "nodes", "links"),
    [
        ("SiouxFalls_net.tntp", 24, 76),
        ("ChicagoSketch_net.tntp", 933, 2950),
        ("osm_neighbourhood.graphml", 84, 192),
    ],
)
def test_real_roads_plan(name, nodes, links):
    path = shared_file(f"data/roads/{name}")
    roads = RoadSource(path=str(path)).load()
    assert (roads.node_id.size, roads.length_km.size) == (nodes, links)
    assert "Sioux" not in name or all_pairs_km(roads)[0, 19] == 22
    objectives = "layers.upper.objectives=[mean_distance_km] optimizer.max_work=4e8"
    overrides = f"{ON_ROADS} roads.path={path} stations.shares=nearest {objectives}"
    outcome, access = solved(overrides)[0], model_of(overrides).access
    km = access.distance_km[outcome.plan.site[0]].min(axis=0)
    assert outcome.metrics["mean_distance_km"] == pytest.approx(np.average(km, weights=access.weight))


def test_sites_at_different_places_on_one_bus_are_named_by_their_order(write):
    sites = write("sites.csv", "bus,lat,lon\n2,28.5,77.2\n2,28.6,77.2\n3,28.5,77.3")
    model = model_of(
        f"{ON_ROADS} stations.count=1 roads.path={write('points.csv', POINTS)} sites.path={sites}"
    )
    assert model.sites.name.tolist() == ["1", "2", ""]
