# No vehicles: each station draws its rating, stations.kw, all day.
model: none
