"""The plan as GeoJSON (RFC 7946), for a GIS."""

from typing import Any

import numpy as np

from .run import Run


def plan_features(run: Run) -> dict[str, Any] | None:
    """A point for each unit, with its row of plan.csv. None if no unit has a longitude and a latitude."""
    positions = run.unit_positions
    if not (positions.geographic and positions.known.size):
        return None
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [x, y]} if np.isfinite(x) else None,
            "properties": unit,
        }
        for unit, x, y in zip(run.summary["plan"], positions.x.tolist(), positions.y.tolist(), strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}
