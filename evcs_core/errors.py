"""The one error that a user can put right, and the checks that raise it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields
from difflib import get_close_matches
from typing import Any, TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Bad input or config: the cause, where it lies (file and row, or a config key), and what to do."""

    def __init__(self, cause: str, place: str = "", remedy: str = "") -> None:
        super().__init__(cause, place, remedy)
        self.cause, self.place, self.remedy = cause, place, remedy

    def __str__(self) -> str:
        first = f"{self.place}: {self.cause}" if self.place else self.cause
        return f"{first}\n{self.remedy}" if self.remedy else first


def require(holds: object, option: str, value: object, expected: str) -> None:
    """Refuse the value of an option unless `holds`."""
    if not holds:
        raise InputError(f"{value!r} is not allowed.", option, f"It must be {expected}.")


def require_amounts(settings: Any, section: str, positive: Collection[str]) -> None:
    """Refuse a dataclass's negative numbers, and a 0 in the fields that must be `positive`."""
    for spec in fields(settings):
        if isinstance(value := getattr(settings, spec.name), int | float):
            holds, expected = (value > 0, "positive") if spec.name in positive else (value >= 0, "0 or more")
            require(holds, f"{section}.{spec.name}", value, expected)


def newer_format(place: object) -> InputError:
    return InputError("its format is newer than this version knows.", str(place), "Upgrade evcs-planner.")


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    names = [str(item) for item in items]
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def did_you_mean(name: object, known: Iterable[object]) -> str:
    """A remedy for a wrong name: the nearest known one, or else the choices."""
    names = {str(item).lower(): str(item) for item in known}
    if near := get_close_matches(str(name).lower(), names, n=1):
        return f"Did you mean '{names[near[0]]}'?"
    return (
        f"Choose from: {listing(sorted(names.values()), 24)}." if names else "There are none to choose from."
    )


def look_up(table: Mapping[str, T], name: str, what: str, place: str = "") -> T:
    """`table[name]`, or an error that suggests a name."""
    if name not in table:
        raise InputError(f"unknown {what} '{name}'.", place, did_you_mean(name, table))
    return table[name]
