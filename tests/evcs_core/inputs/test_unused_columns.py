import json

import pytest
from studies import inputs_of, study_of

from evcs_core.planner import load_inputs
from evcs_flows.commands.check import check

STUDY = "study=stations_and_pv stations.count=2 stations.one_per_zone=false"
SITES = "site,bus,existing\nA,2,1\nB,3,0\nC,4,0\n"
DAY = "hour,load,remark\n" + "".join(f"{hour},1,x\n" for hour in range(24))


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def unused(inputs):
    return [note for note in inputs.notes if "not used" in note]


@pytest.mark.parametrize(
    ("overrides", "text", "line"),
    [
        ("sites.path=t.csv", SITES, "Columns of t.csv that are not used: 'existing'."),
        ("sites.path=t.csv", "bus,node,lat,lon,x\n2,1,5,5,0\n3,2,5,5,0\n4,3,5,5,0\n", "'node', 'x'."),
        ("sites.path=t.csv", ",bus,\n0,2,a\n1,3,b\n2,4,c\n", "not used: 'column 3'."),
        ("layout.buses.path=t.csv", "bus,x_km,y_km,height\n2,0,0,9\n", "t.csv that are not used: 'height'."),
        ("layout.lines.path=t.csv", "from,to,length_km,type\n1,2,1,cable\n", "not used: 'type'."),
        ("roads=file roads.path=t.csv", "from,to,length_km,lanes\n1,2,1,2\n2,3,1,2\n", "not used: 'lanes'."),
        ("load=file load.path=t.csv", DAY, "load: Columns that are not used: 'remark'."),
        (
            "fleet=charging_log fleet.path=t.csv",
            "start,end,kWh,user\n2024-03-13 08:00,2024-03-13 09:00,5,7\n",
            "fleet: Columns that are not used: 'user'.",
        ),
        (
            "network=file network.path=t.csv network.base_kv=11 network.source=1",
            "from,to,r_ohm,x_ohm,p_kw,q_kvar,name\n1,2,1,1,9,9,a\n2,3,1,1,9,9,b\n3,4,1,1,9,9,c\n",
            "Columns of t.csv that are not used: 'name'.",
        ),
    ],
    ids=range(9),
)
def test_a_column_that_is_not_used_is_named_in_one_line(tmp_path, overrides, text, line):
    (tmp_path / "t.csv").write_text(text)
    (note,) = unused(load_inputs(study_of(f"{STUDY} {overrides}")))
    assert note.endswith(line)


def test_so_is_one_of_a_plan(tmp_path):
    (tmp_path / "plan.csv").write_text("kind,bus,kw,owner\nstation,5,100,city\n")
    inputs = load_inputs(study_of("study=stations_and_pv"), "plan.csv")
    assert unused(inputs) == ["Columns of plan.csv that are not used: 'owner'."]


def test_the_line_stays_short_however_many_columns_there_are(tmp_path):
    headers = ",".join(f"{at} {'long ' * 30}" for at in range(500))
    (tmp_path / "t.csv").write_text(f"bus,{headers}\n" + "".join(f"{bus}{',a' * 500}\n" for bus in (2, 3, 4)))
    (note,) = unused(load_inputs(study_of(f"{STUDY} sites.path=t.csv")))
    assert note.endswith("and 492 more.")
    assert len(note) < 450


def test_bundled_tables_and_the_columns_of_a_published_survey_pass_without_a_word(tmp_path):
    assert not unused(inputs_of("study=bilal2023"))
    trips = "".join(f"{house},1,1,1,{1000 + 100 * house},{house},1,2\n" for house in range(1, 9))
    (tmp_path / "t.csv").write_text(
        "HOUSEID,VEHID,VEHTYPE,DRVR_FLG,ENDTIME,VMT_MILE,WTTRDFIN,WHYTO\n" + trips
    )
    assert not unused(load_inputs(study_of("study=stations_and_pv fleet=nhts fleet.path=t.csv")))


def test_check_warns_on_standard_error_and_keeps_its_json_apart(tmp_path, capsys):
    (tmp_path / "t.csv").write_text(SITES)
    assert check([*STUDY.split(), "sites.path=t.csv"], [], as_json=True) == 0
    out, err = capsys.readouterr()
    assert "existing" not in json.dumps(json.loads(out))
    assert "'existing'" in err
