"""Readers of travel surveys."""

from .nhts import Nhts

READERS: dict[str, type] = {"nhts": Nhts}
