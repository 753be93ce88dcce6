"""Readers of background load."""

READERS: dict[str, type] = {}
