"""Voltages along the feeder and through the day, and the day's load, sun and loss."""

import numpy as np

from evcs_core.arrays import Floats

from ..style import BLUE, GREY, ORANGE, VERMILION
from .blocks import Axis, Chart, Section, Series
from .marks import short
from .run import Run

_BEFORE, _AFTER = "Nothing built", "With the plan"
_Z_95 = 1.645
_BAND = f"The band is ±{_Z_95} standard deviations: about nine days in ten."
_MOST_IN_ORDER = 150


def voltages(run: Run) -> Section:
    if not run.feeder.exists:
        return Section("Voltages")
    return Section("Voltages", charts=[_by_bus(run), *([_through_day(run)] if _has_day(run) else [])])


def day(run: Run) -> Section:
    outcome, plan, charts = run.outcome, run.outcome.plan, []
    if not _has_day(run):
        return Section("The day")
    hours, power = hour_axis(outcome.hour_weight.size), Axis("Expected power (kW)", from_zero=True)
    charging = outcome.station_kw.sum(axis=1)
    own = [_daily("Charging, all stations", charging, VERMILION)] * bool(outcome.station_kw.size)
    own += [_daily("Solar output", outcome.pv_kw, ORANGE, dashed=True)] * bool(outcome.pv_kw.any())
    if own:
        note = "Below zero, vehicles feed the grid." * bool((charging < 0).any())
        title = "Charging and solar output" if len(own) > 1 else own[0].name
        charts.append(Chart("charging", title, own, hours, power, note))
    if run.feeder.exists:
        steady_kw = plan.kw[0, plan.technology == "dispatchable"].sum()
        net = outcome.background_kw + charging - outcome.pv_kw - steady_kw
        load = _pair(run, outcome.background_kw, net)
        charts.append(Chart("load", "Net load", load, hours, Axis(power.title)))
        loss = _pair(run, outcome.baseline_hourly_loss_kw, outcome.hourly_loss_kw)
        charts.append(Chart("loss", "Loss in the feeder", loss, hours, Axis(power.title)))
    return Section("The day", charts=charts)


def along_feeder(
    run: Run, before: Floats, after: Floats, what: str, form: str, sd: Floats | None = None
) -> tuple[list[Series], Axis]:
    """A figure of each bus with nothing built and with the plan. On a large feeder, each line is sorted."""
    ids = run.feeder.bus_ids
    x = np.arange(1, ids.size + 1, dtype=np.float64)
    was = now = np.arange(ids.size)
    step = -(-ids.size // (9 if np.char.str_len(ids.astype(str)).max() <= 3 else 7))
    axis = Axis("Bus", {x[at]: short(ids[at]) for at in range(0, ids.size, step)})
    if ids.size > _MOST_IN_ORDER:
        was, now, axis = np.argsort(before), np.argsort(after), Axis(f"Buses, from the lowest {what} up")

    def line(name: str, values: Floats, order: np.ndarray) -> Series:
        hover = [
            f"Bus {bus}, {name.lower()}: {form.format(value)}"
            for bus, value in zip(ids[order], values[order], strict=True)
        ]
        if name == _BEFORE:
            return Series("line", name, x, values[order], GREY, dash="dash", hover=hover)
        return Series("line", name, x, values[order], BLUE, hover=hover)

    band = [] if sd is None else _band(x, after[now], sd[now])
    return [*band, line(_BEFORE, before, was), *[line(_AFTER, after, now)] * _is_changed(run)], axis


def _by_bus(run: Run) -> Chart:
    outcome = run.outcome
    hour = int(np.nan_to_num(outcome.vm_pu, nan=2).min(axis=1).argmin())
    before, after, sd = outcome.baseline_vm_pu[hour], outcome.vm_pu[hour], outcome.vm_sd_pu[hour]
    series, axis = along_feeder(run, before, after, "voltage", "{:.4f} p.u.", sd)
    note = _BAND * (series[0].kind == "band")
    series += _limits(run, np.asarray(series[-1].x), max(before.max(), np.nan_to_num(after).max()))
    when = f" in the worst hour, {_hour_name(hour, outcome.hour_weight.size)}" * _has_day(run)
    return Chart("voltage_by_bus", f"By bus{when}", series, axis, Axis("Voltage (p.u.)"), note)


def _through_day(run: Run) -> Chart:
    outcome = run.outcome
    lowest = outcome.vm_pu.min(axis=1)
    sd = outcome.vm_sd_pu[np.arange(lowest.size), np.nan_to_num(outcome.vm_pu).argmin(axis=1)]
    x = by_season(np.arange(0.5, lowest.size, dtype=np.float64))
    band = _band(x, by_season(lowest), by_season(sd))
    series = [
        *band,
        *_pair(run, outcome.baseline_vm_pu.min(axis=1), lowest, "{:.4f} p.u."),
        *_limits(run, x, 0),
    ]
    title = "The lowest of any bus, through the day"
    return Chart(
        "voltage_by_hour",
        title,
        series,
        hour_axis(outcome.hour_weight.size),
        Axis("Voltage (p.u.)"),
        _BAND * bool(band),
    )


def _band(x: Floats, mean: Floats, sd: Floats) -> list[Series]:
    if not (sd > 1e-9).any():
        return []
    return [Series("band", "Uncertainty", x, mean - _Z_95 * sd, upper=mean + _Z_95 * sd)]


def _limits(run: Run, x: Floats, highest: float) -> list[Series]:
    """The upper limit only where the voltages come near it, because it would flatten them."""
    low, high = run.config["limits"]["v_min"], run.config["limits"]["v_max"]
    bounds = {"Lower limit": low} | ({"Upper limit": high} if highest > (1 + high) / 2 else {})
    ends = [np.nanmin(x), np.nanmax(x)]
    return [Series("line", name, ends, [at, at], VERMILION, dash="dot") for name, at in bounds.items()]


def _pair(run: Run, before: Floats, after: Floats, form: str = "{:,.1f} kW") -> list[Series]:
    return [
        _daily(_BEFORE, before, GREY, form, dashed=True),
        *[_daily(_AFTER, after, BLUE, form)] * _is_changed(run),
    ]


def _daily(
    name: str, values: Floats, colour: str, form: str = "{:,.1f} kW", *, dashed: bool = False
) -> Series:
    x, y = by_season(np.arange(0.5, values.size, dtype=np.float64)), by_season(values)
    hover = [
        f"{name}, {_hour_name(int(at), values.size)}: {form.format(value)}" if np.isfinite(value) else ""
        for at, value in zip(x, y, strict=True)
    ]
    return Series("line", name, x, y, colour, dash="dash" if dashed else "solid", hover=hover)


def by_season(values: Floats) -> Floats:
    """With a gap after each season's day."""
    return np.pad(values.reshape(-1, 24), ((0, 0), (0, 1)), constant_values=np.nan).ravel()


def hour_axis(hours: int) -> Axis:
    seasons = hours // 24
    if seasons == 1:
        return Axis("Hour of the day", {hour: f"{hour:02}:00" for hour in range(0, 25, 6)})
    return Axis("Season (one day of each)", {24 * at + 12: str(at + 1) for at in range(seasons)})


def _hour_name(hour: int, hours: int) -> str:
    return f"{hour % 24:02}:00" + f" of season {hour // 24 + 1}" * (hours > 24)


def _has_day(run: Run) -> bool:
    return run.outcome.hour_weight.size % 24 == 0


def _is_changed(run: Run) -> bool:
    return bool(run.summary["plan"]) and bool(np.isfinite(run.outcome.vm_pu).any())
