# No roads: demand has no place, and stations share it by stations.shares.
model: none
