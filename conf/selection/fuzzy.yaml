# The greatest sum of memberships.
name: fuzzy
