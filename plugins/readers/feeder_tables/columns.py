"""The columns of the two tables, with their other spellings and units."""

from evcs_core.roads.positions import KM, POSITION_COLUMNS
from evcs_core.tables import Column

PER_UNIT = ("pu", "per unit")
PER_LENGTH = {
    f"ohm{s}{per}{unit}": 1 / km for unit, km in KM.items() for s in ("", "s") for per in ("/", " per ")
}
"""Like `PER_UNIT`, these need a further factor that differs from row to row."""


def _prefixed(unit: str) -> dict[str, float]:
    return {f"k{unit}": 1.0, unit: 1e-3, f"M{unit}": 1e3}


_KW, _KVAR = _prefixed("W") | dict.fromkeys(PER_UNIT, 1.0), _prefixed("var") | dict.fromkeys(PER_UNIT, 1.0)
_OHM = {"ohm": 1.0, "ohms": 1.0, "mohm": 1e-3} | dict.fromkeys(PER_UNIT, 1.0) | PER_LENGTH
_AMPERES = dict.fromkeys(("A", "amp", "amps", "amper", "ampere", "amperes"), 1.0) | {"kA": 1e3}


def _optional(*aliases: str, units: dict[str, float] | None = None) -> Column:
    return Column(aliases=aliases, required=False, units=units or {})


def _ends(*words: str) -> tuple[str, ...]:
    forms = ("{}_bus", "{}_node", "bus_{}", "node_{}", "{}_bus_id", "{}_bus_no", "{}_end", "{}_end_bus", "{}")
    return tuple(form.format(word) for word in words for form in forms)


LOADS = {
    "p_kw": Column(
        aliases=(
            "load_kw", "pd", "pl", "p_load", "load_p", "active_power", "real_power", "active_load", "demand", "kw",
        ),
        units=_KW,
    ),
    "q_kvar": _optional(
        "load_kvar", "qd", "ql", "q_load", "load_q", "reactive_power", "reactive_load", "kvar", units=_KVAR
    ),
    "power_factor": _optional("pf", "cos_phi", "cos φ"),
    "base_kv": _optional(
        "vn_kv", "un_kv", "v_base", "nominal_voltage", "base_voltage", "nominal_kv", "v_nom", "voltage_kv", "kv",
        units={"kV": 1.0, "V": 1e-3},
    ),
}  # fmt: skip
PHASE_LOAD = Column(aliases=("pa", "p_l1", "p_phase_a", "phase_a", "kw_a", "load_a"), units=_KW)
PHASES = {
    "phases": _optional("phase", "phasing"),
    "p_a_kw": _optional(*PHASE_LOAD.aliases, units=_KW),
}
BUSES = {
    "bus": Column(
        aliases=(
            "bus_id",
            "bus_no",
            "bus_number",
            "bus_i",
            "node",
            "node_id",
            "node_no",
            "id",
            "bus_name",
            "name",
        )
    ),
    **LOADS,
    "source": _optional("is_source", "slack", "is_slack", "swing"),
    "bus_type": _optional("type"),
    "source_pu": _optional("v_set_pu", "setpoint_pu", "vm_pu", "v_pu", "voltage_pu"),
    "bus_in_service": _optional("in_service"),
    "gen_kw": _optional("pg", "p_gen", "generation", units=_KW),
    "gen_kvar": _optional("qg", "q_gen", units=_KVAR),
    "shunt_kvar": _optional("capacitor_kvar", "qc", "bs", units=_KVAR),
    **POSITION_COLUMNS,
    **PHASES,
}
BRANCHES = {
    "from_bus": Column(aliases=(*_ends("from", "sending", "start"), "fbus", "bus1", "node1")),
    "to_bus": Column(aliases=(*_ends("to", "receiving", "end"), "tbus", "bus2", "node2")),
    "r_ohm": Column(aliases=("resistance", "r1", "br_r"), units=_OHM),
    "x_ohm": Column(aliases=("reactance", "x1", "br_x"), units=_OHM),
    "in_service": _optional("closed", "status", "br_status", "active", "state"),
    "normally_open": _optional("open", "is_open", "tie"),
    "b_us": _optional(
        "susceptance", "charging", "br_b", units={"uS": 1.0, "µS": 1.0, "mS": 1e3, "S": 1e6, "pu": 1.0}
    ),
    "tap": _optional("ratio", "tap_ratio"),
    "rating_kva": _optional("rated_power", "s_max", "sn", "rate_a", "capacity_kva", units=_prefixed("VA")),
    "rating_a": _optional("i_max", "max_i", "ampacity", "rated_current", "max_current", units=_AMPERES),
    "length_km": _optional("len", "distance", units=KM),
    "phases": PHASES["phases"],
}
