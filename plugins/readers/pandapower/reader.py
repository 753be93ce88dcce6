"""The reader plugin."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core import Feeder, InputError

from .feeder import to_feeder
from .net import read_net

_PICKLES = (".p", ".pkl", ".pickle")


@dataclass(frozen=True)
class Pandapower:
    """A network saved by pandapower.to_json."""

    reads: ClassVar[str] = "network"

    balance: bool = False

    @staticmethod
    def recognises(path: Path) -> bool:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return path.suffix.lower() in (".json", *_PICKLES) or b"pandapowerNet" in file.read(200)

    def read(self, path: Path) -> Feeder:
        if path.suffix.lower() in _PICKLES:
            remedy = "If you trust it, load it in pandapower and save it with pandapower.to_json."
            raise InputError("a pickle is not read, because reading one can run code.", path.name, remedy)
        with np.errstate(all="ignore"):  # what overflows is refused by name, as no finite number
            return to_feeder(read_net(path), balance=self.balance)
