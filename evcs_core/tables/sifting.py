"""Leaves out the rows of a large table that cannot be used, and counts them."""

from collections.abc import Mapping

import numpy as np

from ..arrays import Bools
from ..errors import InputError
from .table import Table


def sift(
    table: Table, faults: Mapping[str, Bools], what: str, remedy: str
) -> tuple[Bools, dict[str, int], dict[str, Bools]]:
    """The rows with no fault; and by reason, how many and which have it as their first. None left is an error."""
    kept, firsts = np.ones(len(table), dtype=bool), {}
    for reason, faulty in faults.items():
        if (first := kept & faulty).any():
            firsts[reason] = first
        kept &= ~faulty
    dropped = {"too many or too few cells": len(table.ragged)} if table.ragged else {}
    dropped |= {reason: int(first.sum()) for reason, first in firsts.items()}
    if not kept.any():
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in dropped.items())
        raise InputError(f"no {what} can be used ({reasons}).", table.source, remedy)
    return kept, dropped, firsts
