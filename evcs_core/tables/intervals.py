"""Cells that give both ends of an interval, as in "13.01.2025 00:00 - 13.01.2025 01:00" or "00:00-00:15"."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from .cells import Cells
from .sheet import MISSING
from .spellings import interval_ends, parse_clock, parse_stamp

_SAMPLE = 200


def interval_starts(cells: Cells) -> Cells | None:
    """The cells cut down to their starts, if they are intervals."""
    if not are_intervals(cells.text[:_SAMPLE].to_pylist()):
        return None
    texts, index = cells.distinct()
    starts = pa.array([interval_ends(text)[0] for text in texts], pa.string())
    return replace(cells, text=pa.chunked_array([starts.take(index)]))


def are_intervals(texts: Sequence[str]) -> bool:
    """In 14:00-05:00 the second part may be an offset from UTC. An end moves along with its start."""
    pairs = [interval_ends(text) for text in dict.fromkeys(texts) if text.lower() not in MISSING]
    if not pairs or 2 * sum(bool(end) for _, end in pairs) <= len(pairs):
        return False
    seconds = np.array([[time_of_day_s(part) for part in pair] for pair in pairs])
    seconds = seconds[~np.isnan(seconds).any(axis=1)]
    if 2 * len(seconds) <= len(pairs):
        return False
    _, counts = np.unique((seconds[:, 1] - seconds[:, 0]) % 86_400, return_counts=True)
    return np.unique(seconds[:, 1]).size > 2 and 2 * int(counts.max()) > len(seconds)


def time_of_day_s(text: str) -> float:
    """Of a stamp or a time alone; NaN for anything else."""
    seconds = parse_clock(text).seconds
    return parse_stamp(text).seconds if np.isnan(seconds) else seconds
