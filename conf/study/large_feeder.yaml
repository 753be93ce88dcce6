# @package _global_
# 90 stations, then 90 PV units, for 2,000 vehicles on 1,197 buses (Pal, Bhattacharya and Chakraborty 2023, 4.4.7).
# The paper gives neither its feeder nor its sites, so the feeder is MATPOWER's and the sites' figures are made up.
defaults:
  - override /network: case1197
  - override /fleet: pal2023

study: large_feeder
fleet:
  vehicles: 2000
sites:
  synthetic: # within the ranges of the paper's Table 4
    land_cost: [33000, 57000]
    weightage: [0, 1]
stations:
  count: 90
dg:
  count: 90
  technology: pv
  kw: 10.46
layers:
  upper:
    assets: [stations]
    objectives: [energy_loss_kwh, voltage_deviation_pu, weightage, land_cost]
  lower:
    assets: [dg, capacitors]
    objectives: [energy_loss_kwh, voltage_deviation_pu]
finalists: 64
limits:
  enforce: false # most buses are at 415 V, where no fast charger could keep them
