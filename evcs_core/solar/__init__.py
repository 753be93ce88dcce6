"""Irradiance, and the power that a PV module makes of it."""
