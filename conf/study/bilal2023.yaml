# @package _global_
# Which of twenty sites in South Delhi to open for 500 vehicles a day, at least cost, with no feeder
# (Bilal and Rizwan 2023). case=paper scores the paper's own plan. Its algorithms are optimizer=gwo and pso.
defaults:
  - override /network: none
  - override /roads: file
  - override /fleet: probability # its figures are the paper's Table 4
  - override /uncertainty: mean

study: bilal2023
case: chosen
cases:
  chosen: {plan: null}
  paper: {plan: "${bundled:study/bilal2023/paper_plan.csv}"} # the ports of Table 6 and the vehicles of Table 9
plan: ${this_case.plan}

sites:
  path: ${bundled:study/bilal2023/sites.csv} # Tables 3 and 7
# The paper gives these positions only in a figure. They are assumed: drawn round the sites, by population density.
roads:
  path: ${bundled:study/bilal2023/vehicles.csv}
layout:
  substations:
    path: ${bundled:study/bilal2023/substations.csv}
stations:
  count: 20
  min_count: 1
  shares: nearest
ports:
  rule: daily_vehicles
  vehicles_per_port: 30
layers:
  upper:
    assets: [stations]
    objectives: [total_cost]
objectives:
  investment_cost:
  electrification_cost:
  travel_energy_cost:
  travel_time_cost:
  total_cost:
    terms: [investment_cost, electrification_cost, travel_energy_cost, travel_time_cost]
costs: # Tables 4 and 5
  horizon_years: 5
  electricity_per_kwh: 0.09048
  driving_km_per_kwh: 7
  driving_per_km: 0.34
  station_fixed: 72204.52
  port_per_kw: 214.89
  conductor: partridge
  uncharged_per_kwh: 0.90
