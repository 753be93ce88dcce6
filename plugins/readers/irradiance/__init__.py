"""Readers of irradiance files."""

READERS: dict[str, type] = {}
