"""From random days to the scenarios on which plans are scored."""
