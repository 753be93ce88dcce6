"""Time series of the CAMS radiation service, which pvlib reads."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.errors import InputError
from evcs_core.inputs.text import read_text
from evcs_core.series import Written
from evcs_core.solar.rows import Figures, IrradianceRows

from .metadata import as_text, head_of

_MOST_BYTES = 512 << 20
_AGAIN = "Download the CSV with all-sky irradiation, in universal time and at a step of an hour or less."


@dataclass(frozen=True, kw_only=True)
class Cams:
    """The Copernicus Atmosphere Monitoring Service's solar radiation, as CSV."""

    reads: ClassVar[str] = "irradiance"

    @staticmethod
    def recognises(path: Path) -> bool:
        text = as_text(head_of(path)).lower()
        return "# observation period" in text and "summarization (integration) period" in text

    def read(self, path: Path) -> IrradianceRows:
        from pvlib.iotools import read_cams

        text = read_text(path, _MOST_BYTES).replace("\r\n", "\n")
        unreadable = InputError(
            "this file of CAMS has been changed, or has no column GHI.", str(path), _AGAIN
        )
        if "\n# Observation period;" not in text:  # pvlib would look for that line for ever
            raise unreadable
        try:
            frame, about = read_cams(io.StringIO(text), label="left")
            w_m2, north, east = frame["ghi"].to_numpy(float), about["latitude"], about["longitude"]
        except (LookupError, ValueError, TypeError, AttributeError) as error:
            raise unreadable from error
        if "solar" in about.get("Time reference", "").lower():
            raise InputError("the times are true solar time, which is no clock's.", str(path), _AGAIN)
        wall = frame.index.tz_localize(None).to_numpy("datetime64[s]")
        times = Written(
            str(path), lambda row: f"{path}, record {row + 1}", wall, np.full(wall.size, np.nan),
            ("Observation period",), "start", clock=0.0,
        )  # fmt: skip
        return IrradianceRows("CAMS", times, Figures("GHI", w_m2, "W/m2"), None, north, east)
