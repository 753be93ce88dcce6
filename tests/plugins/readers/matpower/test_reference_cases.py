"""MATPOWER's radial cases, against MATPOWER's own Newton solutions."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq
from shared_files import matpower_case, shared_file

from evcs_core import InputError, load_network, power_flow
from evcs_core.grid.feeder import looks_per_phase

CASES = [
    "case10ba", "case12da", "case15da", "case15nbr", "case16am", "case16ci", "case17me", "case18",
    "case18nbr", "case22", "case28da", "case33bw", "case33mg", "case34sa", "case38si", "case51ga",
    "case51he", "case69", "case70da", "case74ds", "case85", "case94pi", "case118zh", "case136ma", "case141",
    "case533mt_hi", "case533mt_lo", "case1197",
]  # fmt: skip


@pytest.fixture(scope="module")
def answers():
    with shared_file("answers/feeders.csv").open() as file:
        return {row.pop("case"): {key: float(row[key]) for key in row} for row in csv.DictReader(file)}


def assert_gives(feeder, answer):
    flow = power_flow(feeder)
    vm_pu = flow.vm_pu[0]
    assert (feeder.bus_ids.size, feeder.is_source.sum()) == (answer["buses"], answer["sources"])
    assert feeder.p_kw.sum() == pytest.approx(answer["load_kw"], abs=1e-3)
    assert flow.loss_kw[0] == pytest.approx(answer["loss_kw"], abs=1e-3)
    assert vm_pu.min() == pytest.approx(answer["v_min_pu"], abs=1e-6)
    assert answer["v_min_bus"] in feeder.bus_ids[vm_pu < vm_pu.min() + 1e-9]
    assert np.abs(1 - vm_pu).sum() == pytest.approx(answer["voltage_deviation_pu"], abs=1e-5)


def test_every_answer_is_tested(answers):
    assert set(answers) == {*CASES, "case4_dist"}


@pytest.mark.parametrize("name", CASES)
def test_a_case_has_matpowers_solution(name, answers):
    assert_gives(load_network(matpower_case(name)), answers[name])


def test_the_voltage_controlled_bus_of_case4_dist_is_refused_by_name():
    with pytest.raises(InputError, match=r"case4_dist\.m, line \d+: bus 400 is voltage-controlled"):
        load_network(matpower_case("case4_dist"))


def test_case4_dist_has_matpowers_solution_with_the_fixed_q_that_holds_its_voltage(answers, tmp_path):
    path = tmp_path / "fixed.m"
    path.write_text(matpower_case("case4_dist").read_text() + "\nmpc.bus(4, 2) = 1;\n")
    feeder = load_network(path)

    def with_q(kvar):
        return replace(feeder, gen_kvar=kvar * (feeder.bus_ids == 400))

    kvar = brentq(lambda kvar: power_flow(with_q(kvar), tol=1e-12).vm_pu[0, 3] - 1.05, -10_000, 10_000)
    assert_gives(with_q(kvar), answers["case4_dist"])


@pytest.mark.parametrize("name", CASES)
def test_only_the_swedish_cases_look_per_phase(name):
    assert looks_per_phase(load_network(matpower_case(name))) == name.startswith("case533mt")


def test_the_swedish_grid_read_per_phase_has_its_45_mw_and_12_kv():
    feeder = load_network(matpower_case("case533mt_hi"), per_phase=True)
    assert feeder.p_kw.sum() == pytest.approx(45_000, rel=0.01)
    assert set(feeder.base_kv.round(9)) == {12, 135}
    # The file rates each branch twice, in power and in current.
    np.testing.assert_allclose(
        np.sqrt(3) * feeder.base_kv[feeder.to_bus] * feeder.rating_a, feeder.rating_kva, rtol=1e-6
    )


def test_a_transmission_case_is_refused_for_its_loops():
    with pytest.raises(InputError, match=r"case14\.m, line \d+: branch .* closes a loop"):
        load_network(matpower_case("case14"))
