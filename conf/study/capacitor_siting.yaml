# @package _global_
# The sites and sizes of capacitors that give the least loss, on any feeder at nominal load.
study: capacitor_siting
capacitors:
  count: 3
dg:
  technology: dispatchable
layers:
  upper:
    assets: [stations, dg, capacitors]
    objectives: [loss_kw]
limits:
  enforce: false
