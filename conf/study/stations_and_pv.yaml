# @package _global_
# Stations, one in each zone, and then PV, on any feeder. It needs no other file.
defaults:
  - override /fleet: pal2023

study: stations_and_pv
stations:
  count: 3
dg:
  count: 3
  technology: pv
  share_of_load: 0.15 # in all; dg.kw gives each unit a size, and dg.max_kw lets the search choose
layers:
  upper:
    assets: [stations]
    objectives: [energy_loss_kwh, voltage_deviation_pu]
  lower:
    assets: [dg, capacitors]
    objectives: [energy_loss_kwh, voltage_deviation_pu]
