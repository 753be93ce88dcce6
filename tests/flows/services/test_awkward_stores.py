"""Names that MLflow does not take, and stores that are busy, refuse a request, or answer a page at a time."""

import json
import os
import random
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from unittest import mock

import pytest

from evcs_core import InputError
from evcs_flows.services.home import library_settings

NAMES = ["a//b", "a/b", "a/", "a_", "/a", "../a", "..a", ".", "", "a/./b", "<5", ">5", "_5", "x" * 249 + "/y"]
NAMES += [f"{'long' * 80}{n}{'long' * 80}" for n in (1, 2)]


def open_tracker(home):
    os.environ.update(library_settings(home), MLFLOW_HTTP_REQUEST_BACKOFF_FACTOR="0")
    os.environ["MLFLOW_HTTP_REQUEST_BACKOFF_JITTER"] = "0"
    from evcs_flows.services.tracking import Tracker

    return Tracker(home)


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("awkward")


@pytest.fixture
def tracker(home):
    return open_tracker(home)


@pytest.fixture
def serve(tmp_path):
    """Opens a tracker on a loopback server, which answers by a function from a request to a status and a body."""
    servers = []

    def start(answer):
        class Handler(BaseHTTPRequestHandler):
            def respond(self):
                asked = json.loads(self.rfile.read(int(self.headers.get("Content-Length", 0))) or "{}")
                status, body = answer(self.path.partition("?")[0].partition("/mlflow/")[2], asked)
                self.send_response(status)
                self.end_headers()
                self.wfile.write(json.dumps(body).encode())

            do_GET = do_POST = respond

            def log_message(self, *_):
                pass

        servers.append(server := HTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        os.environ["MLFLOW_TRACKING_URI"] = f"http://127.0.0.1:{server.server_port}"
        return open_tracker(tmp_path)

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


def test_every_name_gets_a_key_of_its_own_and_a_valid_one_stays(tracker, capsys):
    values = {name: at for at, name in enumerate(NAMES)}
    with tracker.run("names", "names", {"<t": "first"}) as run:
        run.log(params=values | {"p.q": -1, "p": {"q": -2}}, metrics=values, tags={">t": "second"})
        run.log(metrics={"?5": -1}, tags={"<t": "again", "file": "caf\udce9.csv"})
    data = tracker.client.get_run(run.id).data
    assert sorted(map(int, data.params.values())) == [*range(-2, len(NAMES))]
    assert sorted(data.metrics.values()) == [*range(-1, len(NAMES))]
    assert all(data.metrics[name] == values[name] for name in ("a/b", "a_", "_5"))
    assert sorted(value for key, value in data.tags.items() if key.startswith("_t")) == ["again", "second"]
    assert capsys.readouterr().err == ""


def test_random_names_pass_mlflows_own_check(tracker):
    from mlflow.utils.validation import _validate_metric

    from evcs_flows.services.mlflow_names import Keys

    rng = random.Random(0)
    names = {"".join(rng.choices("a./ <é:_", k=rng.choice([1, 2, 3, 5, 250, 251]))): 0 for _ in range(3000)}
    keys = Keys().fitted(names)
    assert len(keys) == len(names)
    for key in keys:
        _validate_metric(key, 0, 0, 0)


def test_long_and_blank_names_of_studies_and_runs_are_fitted_and_stay_distinct(tracker):
    stored = []
    for name in ("s" * 600 + "1", "s" * 600 + "2", " "):
        with tracker.run(name, name, {}) as run:
            pass
        stored.append(tracker.client.get_run(run.id).info)
    assert len({info.experiment_id for info in stored}) == len({info.run_name for info in stored}) == 3
    assert all(len(tracker.client.get_experiment(i.experiment_id).name + i.run_name) <= 500 for i in stored)


def test_a_refused_entry_costs_neither_the_rest_of_the_record_nor_the_next_run(tracker, capsys):
    with tracker.run("refusing", "one", {}) as run:
        run.log(params={"seed": 1})
        run.log(params={"seed": 2, "budget": 5}, metrics={"loss_kw": 3.0}, tags={"record": "complete"})
    with tracker.run("refusing", "two", {}) as following:
        following.log(metrics={"loss_kw": 4.0})
    one, two = (tracker.client.get_run(each.id) for each in (run, following))
    assert (one.info.status, one.data.params, one.data.metrics) == (
        "FINISHED",
        {"seed": "1", "budget": "5"},
        {"loss_kw": 3.0},
    )
    assert one.data.tags["record"].startswith("incomplete: the store refused seed (")
    assert two.data.metrics == {"loss_kw": 4.0}
    said = capsys.readouterr().err
    assert "record of 'one' is incomplete" in said and "cannot use" not in said and "'two'" not in said


@pytest.mark.parametrize("method", ["create_run", "log_batch"])
def test_one_failed_request_to_a_store_that_still_answers_is_kept_for_upload(tracker, capsys, method):
    from evcs_flows.services.unsent import is_unsent

    failing = mock.patch.object(tracker.client, method, side_effect=OSError(5, "Input/output error"))
    with failing, tracker.run("hiccup", method, {"output_dir": "somewhere"}) as run:
        run.log(metrics={"loss_kw": 3.0})
        run.begin(lambda: None)  # Waits for the sender.
    with tracker.run("hiccup", "following", {}) as following:
        pass
    assert tracker.client.get_run(following.id).info.status == "FINISHED"
    assert not tracker.client.search_runs([following.experiment_id], "status = 'RUNNING'")
    said = capsys.readouterr().err
    assert is_unsent(tracker.home, run.id) and "evcs upload somewhere" in said and "cannot use" not in said


@pytest.mark.parametrize(
    ("status", "times", "reason"), [(429, 2, None), (503, 2, None), (503, 99, "cannot use the MLflow store")]
)
def test_a_busy_server_is_asked_again_from_the_first_request_on(serve, status, times, reason):
    statuses = iter([status] * times)
    tracker = serve(lambda path, asked: (next(statuses, 200), {}))
    assert reason in str(tracker.down) if reason else tracker.down is None


def test_a_server_that_refuses_the_login_is_asked_once(serve):
    paths = []
    tracker = serve(lambda path, asked: paths.append(path) or (401, {"error_code": "UNAUTHENTICATED"}))
    with pytest.raises(InputError, match="UNAUTHENTICATED"):
        tracker.find("0" * 32)
    assert paths.count("experiments/search") == 1


def test_searches_go_through_every_page(serve):
    def run(name):
        return {"info": {"run_id": name, "experiment_id": "249", "lifecycle_stage": "active"}}

    def answer(path, asked):
        page = int(asked.get("page_token", 0))
        more = {"next_page_token": str(page + 1)}
        if path == "experiments/search":
            experiments = [{"experiment_id": str(50 * page + at)} for at in range(50)]
            return 200, {"experiments": experiments} | (more if page < 4 else {})
        if path != "runs/search":
            return 404, {"error_code": "RESOURCE_DOES_NOT_EXIST"}
        if "parentRunId" in asked["filter"]:
            return 200, {"runs": [run(f"child{page}")]} | (more if page < 2 else {})
        return 200, ({"runs": [run("uploaded")]} if page else more) if "249" in asked[
            "experiment_ids"
        ] else {}

    tracker = serve(answer)
    found = tracker.find("0" * 32)
    assert found.info.run_id == "uploaded"
    assert [child.info.run_id for child in tracker.children(found)] == ["child0", "child1", "child2"]
