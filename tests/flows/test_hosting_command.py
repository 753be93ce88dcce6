import csv

import pytest


def test_hosting_writes_a_row_for_each_bus_and_does_not_overwrite_it(in_process, tmp_path):
    command = "hosting", "network=case33bw", "limits.v_min=0.9", "output_dir=out"
    status, output, _ = in_process(*command)
    rows = list(csv.DictReader((tmp_path / "out/hosting.csv").read_text().splitlines()))
    assert (status, len(rows), list(rows[0])) == (0, 33, ["bus", "kw", "limited_by"])
    assert float(rows[17]["kw"]) == pytest.approx(160.7, abs=0.1) and "160.7" in output
    assert in_process(*command)[0] == 2
