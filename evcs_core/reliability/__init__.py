"""How often a station has no supply, and what that costs."""
