"""Bundled feeders."""
