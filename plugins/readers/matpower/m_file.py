"""A case from the text of a `.m` file."""

import re
from dataclasses import replace
from pathlib import Path

from evcs_core import InputError
from evcs_core.inputs.text import read_text

from ..matlab.program import follow
from ..matlab.values import NotFollowed
from .case import SAVE_THE_RESULT, Case, find_case
from .columns import LIBRARY

MOST_BYTES = 32 * 2**20
_COMMENT = re.compile(r"[%#].*")
_RATED_CURRENT = re.compile(r"rated[ _]?curr", re.IGNORECASE)
_PER_UNIT = re.compile(r"\bp\.?u\b|per[ -]unit", re.IGNORECASE)


def read_m_file(path: Path) -> Case:
    source = read_text(path, MOST_BYTES)
    try:
        outcome = follow(source, LIBRARY)
    except NotFollowed as error:
        place = f"{path.name}, line {error.line}"
        raise InputError(f"{error.reason}.", place, error.remedy or SAVE_THE_RESULT) from None
    case = find_case(outcome.variables, path.name, outcome.outputs)
    # A solved case has a flow in column 14, but then three more columns after it.
    rated = case.branch.cells.shape[1] == 14 and any(
        _RATED_CURRENT.search(comment) and _PER_UNIT.search(comment) for comment in _COMMENT.findall(source)
    )
    return replace(case, has_rated_current=rated)
