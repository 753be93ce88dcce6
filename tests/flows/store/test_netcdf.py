from dataclasses import dataclass, field, fields

import numpy as np
import pytest
from studies import model_of, random_feeder

from evcs_core import InputError
from evcs_core.arrays import Floats, variable
from evcs_core.siting.plans import Plans
from evcs_flows.store import netcdf

NAMED = random_feeder(
    0, 3, bus_ids=["Süd", "10", "a b"], sources={"10": 1}, from_bus=["10"] * 2, to_bus=["Süd", "a b"]
)


@pytest.mark.parametrize(
    "make", [lambda: NAMED, Plans.nothing, lambda: model_of("case=6 fleet=none stations.kw=1").scenarios]
)
def test_records_with_text_ids_or_empty_dimensions_come_back_as_they_were(make, tmp_path):
    record = make()
    netcdf.write(netcdf.to_dataset(record, NAMED.bus_ids), tmp_path / "x.nc")
    back = netcdf.from_dataset(type(record), netcdf.read(tmp_path / "x.nc"), NAMED.bus_ids)
    for spec in fields(record):
        np.testing.assert_array_equal(getattr(back, spec.name), getattr(record, spec.name), spec.name)


def test_a_file_of_a_later_format_is_refused(tmp_path):
    netcdf.to_dataset(NAMED, NAMED.bus_ids).assign_attrs(format=99).to_netcdf(tmp_path / "x.nc")
    with pytest.raises(InputError, match="newer"):
        netcdf.read(tmp_path / "x.nc")


def test_a_field_that_an_older_file_lacks_gets_its_default(tmp_path):
    @dataclass
    class Before:
        kw: Floats = variable("unit", "kW", "size")
        note: str = "default"

    @dataclass
    class After(Before):
        kwh: Floats = field(
            default_factory=lambda: np.ones(1), metadata=variable("unit", "kWh", "store").metadata
        )
        remarks: tuple[str, ...] = ("none",)
        earlier: Before = field(default_factory=lambda: Before(np.zeros(3)))

    netcdf.write(netcdf.to_dataset(Before(np.array([2.0]), "stored")), tmp_path / "x.nc")
    back = netcdf.from_dataset(After, netcdf.read(tmp_path / "x.nc"))
    assert (back.kw.tolist(), back.note) == ([2], "stored")
    assert (back.kwh.tolist(), back.remarks, back.earlier.kw.size) == ([1], ("none",), 3)

    back.earlier = Before(np.array([5.0]))
    assert netcdf.from_dataset(After, netcdf.to_dataset(back)).earlier.kw.tolist() == [5]
