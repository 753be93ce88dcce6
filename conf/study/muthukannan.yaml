# @package _global_
# Stations that share 800 kVA, and capacitors, on a 33-bus feeder under a 25-node road network
# (Muthukannan and Karthikaikannan 2022). Try stations.count from 1 to 8, and capacitors.count=0.
defaults:
  - override /network: case33bw
  - override /roads: file
  - override /layers: joint

study: muthukannan
# The paper's Table 13. It lists link 24-25 as both 30 and 80 km; this takes 30.
roads:
  path:
    - ${bundled:study/muthukannan/links.csv}
    - ${bundled:study/muthukannan/nodes.csv}
  service_km: 60 # half of a 30 kWh battery, at 0.25 kWh/km
sites:
  bus_rule: in_order # road node k lies over bus k + 1
stations:
  count: 4
  one_per_zone: false
  shares: chosen # or nearest, to follow the demand
  power_factor: 0.95 # fitted to the paper's losses
  total_kw: 760 # 800 kVA
  min_kw: 4.75 # 5 kVA, assumed
capacitors:
  count: 4
  max_kvar: 1000
layers:
  upper:
    assets: [stations, dg, capacitors]
    objectives: [coverage_pct, loss_kw, voltage_deviation_pu]
selection:
  bounds: baseline # a per cent of the feeder's own loss weighs as much as one of its deviation
