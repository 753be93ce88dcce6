"""What a reader wants of a column, and how well a header answers to it."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

Spellings = tuple[Callable[[str], bool], ...]

CURRENCY = r"(?:US|[ACR])?\$|[€£¥₹]|USD|EUR|GBP|CHF|INR|Rs\.?"

DURATION_UNITS: Mapping[str, float] = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss"), 1.0),
    **dict.fromkeys(("std", "stunden", "heures", "horas", "ore", "uur", "uren"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "mm:ss"), 1 / 60),
    **dict.fromkeys(("mn", "minuten", "minutos", "minuti"), 1 / 60),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1 / 3600),
    **dict.fromkeys(("sek", "sekunden", "secondes", "seg", "segundos", "secondi", "seconden"), 1 / 3600),
    **dict.fromkeys(("d", "day", "days"), 24.0),
}
"""The `units` of a column of durations, in hours."""

# Databases turn the brackets of "Energy (kWh)" into underscores: "Energy__kWh_".
_BRACKETED = re.compile(r"(.*?)(?:\(([^()]*)\)|\[([^\[\]]*)\]|__([^_].*)_)")
_BREAK = re.compile(r"(?:[\s_,/-]+in)?[\s_,/-]+")
_UNIT = re.compile(
    r"[kmg]?(w|wh|wp|j|va|var|v|a|ohms?)(m2)?|[kcm]?m|mi|miles?|k?ft|pu|%|pct|hp|btu|ms|s|sec|min|h|hr"
    r"|deg[cf]?|[cfk]|kg|m3|usd|eur|gbp|inr|utc|gmt"
)
_ZONES = ("utc", "gmt", "local")
_LONGEST_HEADER = 200


@dataclass(frozen=True, kw_only=True)
class Column:
    """Letter case, accents, spaces and punctuation do not count in names or units."""

    aliases: tuple[str, ...] = ()
    """Other headers, best first. The column's own name wins over all of them."""
    required: bool = True
    units: Mapping[str, float] = field(default_factory=dict)
    """Accepted units, each with the factor that converts from it. Without any, units are not checked."""
    unit_required: bool = False
    """Refuse figures whose unit is not stated, rather than take them as they are."""
    missing: tuple[float, ...] = ()
    """Numbers that stand for "no value", such as -999."""
    pattern: str | None = None
    """A regular expression to search headers for, where no name matches."""
    spellings: Spellings = ()
    """Tests for further aliases, best first. Each is given a name of letters, as `key` gives it."""
    measured: bool = False
    """Whether gaps are to be expected, so that a spreadsheet's error is one. `missing` codes say so too."""
    any_unit: bool = False
    """Take any unit from the cells, for a reader that converts the figures itself."""
    money: bool = False
    """Whether the cells may carry the sign of a currency, provided that it is the same in all."""

    def factor(self, unit: str) -> float | None:
        return next((factor for known, factor in self.units.items() if key(known) == key(unit)), None)


class Match(NamedTuple):
    rank: tuple[int, int]
    """Lower is better: the name's priority, then 0 if exact, 1 with a unit, 2 with an unknown unit."""
    unit: str


@lru_cache(maxsize=4096)
def key(name: str) -> str:
    """A name or unit without what people vary."""
    plain = unicodedata.normalize("NFKD", name).casefold().replace("ω", "ohm")
    return re.sub(r"[^\w%]|_", "", plain) or plain.strip()


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(key(text)))


def bracketed(header: str) -> tuple[str, str]:
    """A header's name, and what follows it in brackets."""
    found = _BRACKETED.fullmatch(header[:_LONGEST_HEADER])
    return (found[1], (found[2] or found[3] or found[4] or "").strip()) if found else (header, "")


def stated_unit(header: str, column: Column) -> str:
    """The unit at the end of a header, whatever comes before it."""
    endings = [unit for _, unit in _splits(header)]
    known = (unit for unit in endings if column.factor(unit) is not None or key(unit) in _ZONES)
    return next(known, "") or bracketed(header)[1] or next(filter(is_unit, endings[1:]), "")


class Matcher:
    """Rates headers for one column."""

    def __init__(self, name: str, column: Column) -> None:
        self.column = column
        self.whole: dict[str, Match] = {}
        self.stems: dict[str, int] = {}
        for priority, alias in reversed(list(enumerate((name, *column.aliases)))):
            # In "energy_kwh" the unit is part of the name, so "Energy (Wh)" is the same column.
            ends = (split for split in _splits(alias) if column.factor(split[1]) is not None)
            stem, unit = next(ends, (alias, ""))
            zone = next((end for _, end in _splits(alias) if key(end) in _ZONES), "")
            self.whole[key(alias)] = Match((priority, 0), unit or zone)
            self.stems[key(alias)] = self.stems[key(stem)] = priority

    def match(self, header: str) -> Match | None:
        if not header or len(header) > _LONGEST_HEADER:
            return None
        if key(header) in self.whole:
            return self.whole[key(header)]
        found = []
        if (priority := self._priority(header)) is not None:
            found.append(Match((priority, 1), ""))
        for stem, unit in _splits(header):
            if (priority := self._priority(stem)) is None:
                continue
            if self.column.factor(unit) is not None or key(unit) in _ZONES:
                found.append(Match((priority, 1), unit))
            elif key(stem) and (unit == bracketed(header)[1] or (self.column.units and is_unit(unit))):
                found.append(Match((priority, 2), unit))
        if not found and self.column.pattern and re.search(self.column.pattern, header, re.IGNORECASE):
            last = len(self.column.aliases) + len(self.column.spellings) + 1
            return Match((last, 0), stated_unit(header, self.column))
        return min(found, default=None)

    def _priority(self, name: str) -> int | None:
        name = key(name)
        if name in self.stems or not (self.column.spellings and name.isalpha()):
            return self.stems.get(name)
        ranked = enumerate(self.column.spellings, len(self.column.aliases) + 1)
        return next((priority for priority, spells in ranked if spells(name)), None)


@lru_cache(maxsize=4096)
def _splits(header: str) -> tuple[tuple[str, str], ...]:
    """Every way to take a header as a name and a unit. The first has no name, as in "kWh"."""
    stem, unit = bracketed(header)
    if unit:
        return ("", header), (stem, unit)
    return ("", header), *((header[: gap.start()], header[gap.end() :]) for gap in _BREAK.finditer(header))
