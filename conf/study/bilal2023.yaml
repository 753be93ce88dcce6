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
  chosen: {plan: null, unavailability: {}}
  paper:
    plan: ${bundled:study/bilal2023/paper_plan.csv} # the ports of Table 6 and the vehicles of Table 9
    unavailability: # Table 9, whose figures are read as per cent
      Saket: 0.002750
      Shivalik: 0.001060
      Greater Kailash: 0.001523
      Lajpat Nagar: 0.004343
      New Friends Colony: 0.000967
      Kalkaji: 0.001050
      Hauz Khas: 0.000640
      Safdarjung: 0.002131
      Vasant Vihar: 0.001347
      Green Park: 0.001267
      Panchsheel: 0.001004
      Defence Colony: 0.000828
      Nehru Place: 0.000820
      Chanakyapuri: 0.000929
      Chirag Delhi: 0.002333
      Vasant Kunj: 0.001015
      Chhatarpur: 0.003271
      RK Puram: 0.001006
      Golf Links: 0.003752
      Malviya Nagar: 0.001024
plan: ${this_case.plan}
reliability:
  site_unavailability: ${this_case.unavailability}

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
