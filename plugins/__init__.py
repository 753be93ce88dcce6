"""The built-in optimizers, networks and readers, registered like anyone else's."""
