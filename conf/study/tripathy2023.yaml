# @package _global_
# Three stations and three PV units, sited and sized together (Tripathy et al. 2023). Also try network=case69.
# The paper's data are not published, so fits to the 2022 travel survey and to the sun of Rajshahi stand in.
# The demand is fixed and the stations choose their shares of it: free sizes would only build the smallest.
defaults:
  - override /network: case28da
  - override /fleet: nhts2022
  - override /solar: rajshahi
  - override /layers: joint
  - override /selection: weights

study: tripathy2023
case: 3
cases:
  1: {stations: 0, pv: 0, assets: []}
  2: {stations: 3, pv: 0, assets: [stations, dg, capacitors]}
  3: {stations: 3, pv: 3, assets: [stations, dg, capacitors]}

stations:
  count: ${this_case.stations}
  one_per_zone: true # assumed: otherwise all three stand beside the substation, and no limit ever binds
  shares: chosen
  min_share: 0.12 # assumed, from the paper's range of 4 to 33 MW
dg:
  count: ${this_case.pv}
  technology: pv
  min_kw: 100
  max_kw: 1800
layers:
  upper:
    assets: ${this_case.assets}
    objectives: [plri, vdi]
selection:
  bounds: none # Eq. 20: both indices are 1 with nothing built, and weigh the same
