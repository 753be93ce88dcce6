"""Branches of any kind as π sections, in per unit."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evcs_core.arrays import Bools, Floats, Ints, Texts

from .net import Frame
from .options import Options

Complexes = NDArray[np.complex128]
_NO_RATING_KA = 999.0  # converters write 99999 for "none"
_ALPHA_PER_K = 0.004  # of resistance, where the lines have no column alpha


@dataclass(frozen=True, eq=False)
class Sections:
    """Each lies behind an ideal `tap`:1 transformer at its start. Buses are rows of the bus table."""

    place: Texts
    start: Ints
    end: Ints
    series: Complexes
    """An impedance; the shunts at the two ends are admittances."""
    at_start: Complexes
    at_end: Complexes
    tap: Floats
    shift_degree: Floats
    fault_series: Complexes
    """The impedance for short circuits, by IEC 60909; likewise the ratio."""
    fault_tap: Floats
    rating_kva: Floats
    rating_a: Floats
    length_km: Floats
    start_closed: Bools
    end_closed: Bools

    @classmethod
    def of(cls, frame: Frame, start: Ints, end: Ints, series: Any, **given: Any) -> "Sections":
        plain = {"at_start": 0j, "at_end": 0j, "tap": 1.0, "shift_degree": 0.0, "rating_kva": 0.0}
        plain |= {"rating_a": 0.0, "length_km": np.nan, "start_closed": True, "end_closed": True}
        plain |= {"fault_series": 0j, "fault_tap": 1.0}
        given = {"fault_series": series} | given
        columns: Any = {name: np.full(start.shape, given.get(name, x), type(x)) for name, x in plain.items()}
        return cls(np.array(frame.places, dtype=str), start, end, np.asarray(series, complex), **columns)

    @classmethod
    def joined(cls, parts: list["Sections"]) -> "Sections":
        return cls(*(np.concatenate([getattr(part, spec.name) for part in parts]) for spec in fields(cls)))

    def only(self, rows: Bools) -> "Sections":
        return Sections(*(getattr(self, spec.name)[rows] for spec in fields(self)))

    def as_shunts(self) -> tuple[Ints, Complexes]:
        """For sections that are closed at one end only: that bus, and the admittance that it sees."""
        near = np.where(self.start_closed, self.at_start, self.at_end)
        far = np.where(self.start_closed, self.at_end, self.at_start)
        seen = (near + far / (1 + self.series * far)) / np.where(self.start_closed, self.tap**2, 1)
        return np.where(self.start_closed, self.start, self.end), seen


@dataclass(frozen=True, eq=False)
class Busbars:
    """The bus table, and what is needed to connect something to it."""

    frame: Frame
    kv: Floats
    running: Bools
    base_mva: float
    switches: Frame

    def rows(self, frame: Frame, column: str = "bus") -> Ints:
        return frame.rows_in(self.frame, column)

    def closed(self, frame: Frame, column: str, kind: str) -> Bools:
        """Whether no open switch of this `kind` parts each element from the bus in `column`."""
        switches = self.switches
        parting = switches.only((switches.texts("et") == kind) & ~switches.flags("closed", default=True))
        parted = set(zip(parting.numbers("element").tolist(), parting.numbers("bus").tolist(), strict=True))
        ends = zip(frame.index, frame.numbers(column).tolist(), strict=True)
        return np.array([end not in parted for end in ends], dtype=bool)


def loadable(frame: Frame) -> Floats:
    """What a branch may carry, in multiples of the rating of one of its circuits."""
    factors = frame.numbers("df", 1.0) * frame.numbers("max_loading_percent", 100.0) / 100
    return factors * frame.positive("parallel", 1.0)


def lines(line: Frame, buses: Busbars, f_hz: float, options: Options) -> Sections:
    start, end = buses.rows(line, "from_bus"), buses.rows(line, "to_bus")
    km, circuits = line.numbers("length_km"), line.positive("parallel", 1.0)
    base_ohm = buses.kv[start] ** 2 / buses.base_mva
    series = (line.numbers("r_ohm_per_km") + 1j * line.numbers("x_ohm_per_km")) * km / circuits
    shunt = 1e-6 * line.numbers("g_us_per_km", 0.0) + 2e-9j * np.pi * f_hz * line.numbers("c_nf_per_km", 0.0)
    half = shunt * km * circuits * base_ohm / 2
    warm = series.real * _warming(line) + 1j * series.imag if options.consider_line_temperature else series
    return Sections.of(
        line, start, end, warm / base_ohm, fault_series=series / base_ohm, at_start=half, at_end=half, length_km=km,
        rating_a=_amperes(line, "max_i_ka") * loadable(line),
        start_closed=buses.closed(line, "from_bus", "l") & buses.running[start],
        end_closed=buses.closed(line, "to_bus", "l") & buses.running[end],
    )  # fmt: skip


def _warming(line: Frame) -> Floats:
    """Resistance at the line's temperature, over that at 20 °C."""
    celsius = line.numbers("temperature_degree_celsius", np.nan)
    remedy = "Give it, or take consider_line_temperature out of user_pf_options."
    line.refuse(np.isnan(celsius), "temperature_degree_celsius has no value.", remedy)
    return 1 + line.numbers("alpha", 0.0 if "alpha" in line else _ALPHA_PER_K) * (celsius - 20)


def couplers(buses: Busbars, r_over_x: float) -> Sections:
    """Closed switches between buses. As branches, they leave both buses their ids."""
    switch = buses.switches
    switch = switch.only((switch.texts("et") == "b") & switch.flags("closed", default=True))
    switch = switch.only(switch.numbers("bus") != switch.numbers("element"))
    start, end = buses.rows(switch), buses.rows(switch, "element")
    angle = (r_over_x + 1j) / abs(r_over_x + 1j)
    series = angle * switch.numbers("z_ohm", 0.0).clip(0) * buses.base_mva / buses.kv[start] ** 2
    both = buses.running[start] & buses.running[end]
    rating_a = _amperes(switch, "in_ka")
    return Sections.of(switch, start, end, series, length_km=0.0, rating_a=rating_a).only(both)


def impedances(impedance: Frame, buses: Busbars) -> Sections:
    def pair(real: str, imaginary: str, default: float | None = None) -> Complexes:
        return np.asarray(impedance.numbers(real, default) + 1j * impedance.numbers(imaginary, default))

    series, scale = pair("rft_pu", "xft_pu"), impedance.positive("sn_mva") / buses.base_mva
    remedy = "Give it the same resistance and reactance in both directions."
    impedance.refuse(~np.isclose(series, pair("rtf_pu", "xtf_pu")), "the impedance is asymmetric.", remedy)
    start, end = buses.rows(impedance, "from_bus"), buses.rows(impedance, "to_bus")
    shunts = {"at_start": pair("gf_pu", "bf_pu", 0.0) * scale, "at_end": pair("gt_pu", "bt_pu", 0.0) * scale}
    both = buses.running[start] & buses.running[end]
    return Sections.of(impedance, start, end, series / scale, **shunts).only(both)


def _amperes(frame: Frame, column: str) -> Floats:
    ka = frame.numbers(column, 0.0)
    return np.where(ka < _NO_RATING_KA, 1e3 * ka, 0.0)
