"""Vehicles and background load, as kW per hour."""
