"""The words after a command that takes no Hydra overrides."""

import math
from collections.abc import Sequence

from evcs_core.errors import InputError, look_up


def one_run(words: Sequence[str], command: str) -> str:
    if len(words) != 1:
        remedy = f"Write evcs {command} RUN, where RUN is a run's folder or its MLflow id."
        raise InputError(f"{len(words) or 'no'} runs are named.", f"evcs {command}", remedy)
    return words[0]


def numbers(words: Sequence[str], keys: Sequence[str], command: str) -> dict[str, float]:
    """Options written KEY=NUMBER, none of them negative."""
    found = {}
    for word in words:
        key, _, text = word.partition("=")
        look_up(dict.fromkeys(keys), key, "option", f"evcs {command}")
        try:
            found[key] = float(text)
        except ValueError:
            found[key] = math.nan
        if not 0 <= found[key] < math.inf:
            raise InputError(f"{text!r} is not allowed.", key, "It must be a number, 0 or more.")
    return found
