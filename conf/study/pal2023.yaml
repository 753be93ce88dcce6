# @package _global_
# Three stations, then three PV units, on a 33-bus feeder (Pal, Bhattacharya and Chakraborty 2023).
defaults:
  - override /network: case33mg
  - override /fleet: pal2023

study: pal2023
case: 7
cases:
  1: {zones: false, pv: 0, objectives: [energy_loss_kwh]}
  2: {zones: true, pv: 0, objectives: [energy_loss_kwh]}
  3: {zones: true, pv: 0, objectives: [land_cost]}
  4: {zones: true, pv: 0, objectives: [energy_loss_kwh, land_cost]}
  5: {zones: true, pv: 0, objectives: [energy_loss_kwh, voltage_deviation_pu, land_cost]}
  6: {zones: true, pv: 0, objectives: [energy_loss_kwh, voltage_deviation_pu, weightage, land_cost]}
  7: {zones: true, pv: 3, objectives: [energy_loss_kwh, voltage_deviation_pu, weightage, land_cost]}

# Land cost in dollars and weightage are the paper's Table 4. It shows the zones only in a figure, so they
# are assumed: they hold the buses of weightage above zero, and give every site that the paper reports.
sites:
  path: ${bundled:study/pal2023/sites.csv}
stations:
  count: 3
  one_per_zone: ${this_case.zones}
dg:
  count: ${this_case.pv}
  technology: pv
  kw: 10.46
layers:
  upper:
    assets: [stations]
    objectives: ${this_case.objectives}
  lower:
    assets: [dg, capacitors]
    objectives: [energy_loss_kwh, voltage_deviation_pu]
selection:
  bounds: all
limits:
  short_circuit_ka: 25 # assumed: the paper gives no figure
