"""Readers of charging logs."""

from .log import ChargingLog

READERS: dict[str, type] = {"charging_log": ChargingLog}
