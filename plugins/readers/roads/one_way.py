"""Which way each edge of a street network may be driven."""

from collections.abc import Sequence

import numpy as np

from evcs_core import InputError
from evcs_core.arrays import Bools, Floats, Texts
from evcs_core.roads.parts import Place

FORWARDS, BACKWARDS, BOTH, UNSAID = 1, -1, 0, 2
_WORDS = {
    FORWARDS: "yes y true 1 1.0 ft forward ja oui si sí sì sim",
    BACKWARDS: "-1 -1.0 tf reverse backward",
    BOTH: "no n false 0 0.0 b both reversible alternating nein nee non não",
    UNSAID: "nan none null",
}
_WAYS = {word: way for way, words in _WORDS.items() for word in words.split()} | {"": UNSAID}
_SAME_LENGTH = 1.05


def ways(values: Sequence[object], place: Place) -> list[int]:
    """From each edge's attribute `oneway`."""
    words = [str(value).strip().lower() for value in values]
    # Beside B for both, F is "from the first node" and T "to it". Else they may as well be false and true.
    known = _WAYS | ({"f": FORWARDS, "t": BACKWARDS} if "b" in words else {})
    for row, word in enumerate(words):
        if word not in known and not word.startswith("["):  # OSMnx lists the values of edges that it joined
            remedy = "Write yes, no, or -1 for a street that runs against its edge."
            raise InputError(f"oneway is '{str(values[row])[:40]}'.", place(row), remedy)
    return [known.get(word, UNSAID) for word in words]


def lacks_way_back(start: Texts, end: Texts, km: Floats) -> Bools:
    """Which edges have no twin in the other direction, as OSMnx gives every two-way street."""
    edges = list(zip(start.tolist(), end.tolist(), km.tolist(), strict=True))
    shortest: dict[tuple[str, str], float] = {}
    for one, other, length in edges:
        shortest[one, other] = min(length, shortest.get((one, other), np.inf))
    return np.array(
        [shortest.get((b, a), np.inf) > _SAME_LENGTH * length for a, b, length in edges], dtype=bool
    )
