"""`runner=`: where the pieces of a search or a validation are computed."""
