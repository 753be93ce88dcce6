# @package _global_
# Six fast-charging stations and four DGs on a 118-bus feeder, for 180 zones over four seasons
# (Battapothula, Yammani and Maheswarapu 2019). Its algorithm is optimizer=nsga2.
defaults:
  - override /network: case118zh
  - override /roads: file
  - override /fleet: battapothula2019
  - override /load: generic # assumed: the paper does not print its seasons
  - override /uncertainty: mean
  - override /layers: by_case
  - override /selection: minmax

study: battapothula2019
case: 10
cases:
  # Stations alone.
  1: {dg: 0, mode: sequential, upper: [loss_cost, max_voltage_deviation_pu], lower: []}
  2: {dg: 0, mode: sequential, upper: [loss_cost, travel_energy_cost], lower: []}
  3: {dg: 0, mode: sequential, upper: &stations [loss_cost, max_voltage_deviation_pu, travel_energy_cost], lower: []}
  # The stations of case 3, and then DGs.
  4: {dg: 4, mode: sequential, upper: *stations, lower: [dg_cost, max_voltage_deviation_pu]}
  5: {dg: 4, mode: sequential, upper: *stations, lower: [loss_cost, dg_cost]}
  6: {dg: 4, mode: sequential, upper: *stations, lower: [dg_cost, max_voltage_deviation_pu, loss_cost]}
  # Both at once.
  7: {dg: 4, mode: joint, upper: &seven [loss_cost, travel_energy_cost], lower: *seven}
  8: {dg: 4, mode: joint, upper: &eight [dg_cost, max_voltage_deviation_pu], lower: *eight}
  9: {dg: 4, mode: joint, upper: &nine [loss_cost, dg_cost], lower: *nine}
  10: {dg: 4, mode: joint, upper: &ten [dg_cost, max_voltage_deviation_pu, loss_cost], lower: *ten}

roads:
  path: ${bundled:study/battapothula2019/zones.csv} # Fig. 3: the centres of zones of 2 by 2 km
sites:
  path: ${bundled:study/battapothula2019/sites.csv} # the buses are the paper's; their positions are assumed
stations:
  count: 6
  one_per_zone: false
  shares: nearest
ports:
  rule: peak_arrivals
dg:
  count: ${this_case.dg}
  technology: dispatchable
  min_kw: 500 # assumed: the paper's sizes, read as p.u. of 10 MVA, run from 611 to 2,000 kW
  max_kw: 2000
layers:
  upper:
    assets: [stations]
    objectives: ${this_case.upper}
  lower:
    assets: [dg, capacitors]
    objectives: ${this_case.lower}
objectives:
  investment_cost:
  travel_energy_cost:
  loss_cost:
  added_loss_kwh: # Eq. 7
  dg_cost:
  max_voltage_deviation_pu:
  total_cost: # Eq. 13 over the five years, without its voltage term
    terms: [investment_cost, travel_energy_cost, loss_cost, dg_cost]
costs: # Table 2. The DGs' rates are not given, so they keep their assumed defaults.
  horizon_years: 5
  electricity_per_kwh: 0.0877
  driving_km_per_kwh: 7.042254 # 0.142 kWh/km
  station_fixed: 70000
  land_per_m2_year: 240
  port_per_kw: 208.33
limits:
  enforce: false # the feeder is at 0.87 p.u. with nothing built
