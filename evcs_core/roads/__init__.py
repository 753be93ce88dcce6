"""Where drivers are, and how far they have to go to a station."""
