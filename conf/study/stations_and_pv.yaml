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
layers:
  upper:
    assets: [stations]
    objectives: [energy_loss_kwh, voltage_deviation_pu]
  lower:
    assets: [dg]
    objectives: [energy_loss_kwh, voltage_deviation_pu]
