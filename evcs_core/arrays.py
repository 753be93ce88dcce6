"""Array types, and the declaration that makes a dataclass field a self-describing variable."""

from dataclasses import field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]
Labels = NDArray[Any]
"""A user's own ids: all integers or all text."""


def variable(
    dims: str, units: str, long_name: str, *, bus_position: bool = False, optional: bool = False
) -> Any:
    """Declare an array field by its dimensions (separated by spaces), units and meaning.

    The netCDF store writes any such dataclass without further code. With `bus_position`, the values are
    positions in the feeder's bus table, and files show the buses' ids in their place. An `optional` array
    is empty unless it is given.
    """
    about = {
        "dims": tuple(dims.split()),
        "units": units,
        "long_name": long_name,
        "bus_position": bus_position,
    }
    if optional:
        return field(default_factory=partial(np.zeros, (0,) * len(dims.split())), metadata=about)
    return field(metadata=about)
