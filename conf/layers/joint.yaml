# All assets at once, on the objectives of both layers.
mode: joint
