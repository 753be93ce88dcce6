# @package _global_
# The sites and sizes of dispatchable generators that give the least loss, on any feeder at nominal load.
study: dg_siting
dg:
  count: 3
  technology: dispatchable
layers:
  upper:
    assets: [stations, dg, capacitors]
    objectives: [loss_kw]
limits:
  enforce: false
