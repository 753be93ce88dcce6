"""What differs between a run and its replay: the numbers, and the software that may be the cause."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import xarray as xr

from ..run.stages import PROVENANCE
from ..store import checksums, netcdf
from .finding import FoundRun
from .record import Record, Stage

_ABSENT = "nothing"
_SENTENCES = ("warnings", "assumptions")


def result_differences(before: Record, after: Record) -> list[str]:
    """From the records alone. Sentences name files, which may have moved."""
    old, new = ({key: r.result[key] for key in r.result if key not in _SENTENCES} for r in (before, after))
    return list(_unequal(old, _without_additions(new, old) if _other_code(before, after) else new))


def _other_code(before: Record, after: Record) -> bool:
    """Then the replay may give figures that the first run did not, which says nothing against that run."""
    return before.software.code_sha256 != after.software.code_sha256


def _without_additions(new: Any, old: Any) -> Any:
    if isinstance(new, Mapping) and isinstance(old, Mapping):
        return {key: _without_additions(value, old[key]) for key, value in new.items() if key in old}
    if isinstance(new, list) and isinstance(old, list):
        return [*map(_without_additions, new, old), *new[len(old) :]]
    return new


def software_differences(before: Record, after: Record) -> list[str]:
    return list(_unequal(asdict(before.software), asdict(after.software)))


def stage_differences(before: FoundRun, after: FoundRun) -> tuple[list[str], list[str]]:
    """A line for each stage whose numbers differ, earliest first; and the stages with no intact file to go by."""
    old, new = ({stage.name: stage for stage in run.record.stages} for run in (before, after))
    lines, unchecked, additions = [], [], not _other_code(before.record, after.record)
    for name in old | new if additions else old:
        if name not in old or name not in new:
            lines.append(f"stage {name}: only in the {'replay' if name in new else 'first run'}")
            continue
        one, other = _numbers(before, old[name]), _numbers(after, new[name])
        if one is None or other is None:
            unchecked.append(name)
        elif unequal := list(_unequal_variables(one, other, additions=additions)):
            more = f" and {len(unequal) - 3} more" * (len(unequal) > 3)
            lines.append(f"stage {name}: {', '.join(unequal[:3])}{more}")
    return lines, unchecked


def _numbers(run: FoundRun, stage: Stage) -> xr.Dataset | None:
    for path in (copy / stage.file for copy in run.copies):
        if path.is_file() and checksums.of_file(path) == stage.sha256:
            return netcdf.read(path)
    return None


def _unequal_variables(one: xr.Dataset, other: xr.Dataset, *, additions: bool) -> Iterator[str]:
    for name in map(str, dict.fromkeys([*one.variables, *(other.variables if additions else ())])):
        if name not in one or name not in other or one[name].shape != other[name].shape:
            yield f"{name} (its size)"
        elif not one.variables[name].equals(other.variables[name]):  # type: ignore[no-untyped-call]
            a, b = one[name].to_numpy(), other[name].to_numpy()
            numeric = a.dtype.kind == b.dtype.kind == "f"
            with np.errstate(invalid="ignore"):
                yield f"{name} (by up to {np.fmax.reduce(np.abs(a - b), None):.3g})" if numeric else name
    for name in one.attrs | other.attrs if additions else one.attrs:
        # A reader's account of its work names the file, which may have moved.
        if (
            name not in PROVENANCE
            and not name.startswith("reading_")
            and one.attrs.get(name) != other.attrs.get(name)
        ):
            yield name


def _unequal(old: Any, new: Any, name: str = "") -> Iterator[str]:
    if isinstance(old, list) and isinstance(new, list):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        for key in {**old, **new}:
            yield from _unequal(old.get(key, _ABSENT), new.get(key, _ABSENT), f"{name}.{key}".lstrip("."))
    elif old != new:
        yield f"{name}: {_brief(old)} → {_brief(new)}"


def _brief(value: Any) -> str:
    return f"{len(value)} entries" if isinstance(value, Mapping | list) else str(value)
