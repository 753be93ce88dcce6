# Where do two charging stations and two PV units go on this feeder?
#
#   evcs check study=study.yaml    says what was understood
#   evcs study=study.yaml          plans
#   evcs --cfg study=study.yaml    shows every option, with its default
#
# Paths are relative to this file. The command line can change any option, as in stations.count=3.

# Every result repeats these lines. Remove each one when you have put in your own table.
assumptions:
  network.path: The example's feeder is made up.
  sites.path: The example's sites and land costs are made up.
  load.path: The example's load shape is made up.

# A folder with buses.csv and branches.csv. It may also be a workbook, pandapower's JSON or a MATPOWER case.
network:
  path: feeder
  # columns: {p_kw: Peak demand}   # for a header that is not recognised
  # units: {p_kw: MW}              # for a header that does not state its unit

# Where a station may stand, and what the land costs. Without this table: at every bus, and no land_cost below.
sites:
  path: sites.csv

# How the buses' load varies, from a day's shape or a measured series. The highest hour is the load in buses.csv.
load:
  path: load.csv

# The vehicles: the trips and batteries of Pal et al. (2023). For your own charging log, replace these lines by
#   fleet: {model: charging_log, path: sessions.csv}
defaults:
  - override /fleet: pal2023
fleet:
  vehicles: 300
  charger_kw: 22

# The sun: a bundled site. For your own, write   solar: {path: irradiance.csv}
solar: rajshahi

stations:
  count: 2
  one_per_zone: true # the zones of sites.csv
dg:
  count: 2
  technology: pv
  kw: 250 # each; with max_kw in its place, the search chooses the sizes
capacitors:
  count: 0

# Stations are placed first, and then the rest. `evcs list` shows all objectives.
layers:
  upper:
    assets: [stations]
    objectives: [energy_loss_kwh, voltage_deviation_pu, land_cost]
  lower:
    assets: [dg, capacitors]
    objectives: [energy_loss_kwh, voltage_deviation_pu]

limits:
  v_min: 0.94 # p.u.
  v_max: 1.06
  risk: 0.05 # the chance, in any one hour, that a voltage limit or a rating is broken
