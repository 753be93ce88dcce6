"""Readers of charging logs."""

READERS: dict[str, type] = {}
