# The values in the bundled files that are assumed, fitted or made up. A result lists them under `assumptions`
# for as long as its config keeps the file's value. Under each file come its keys, separated by spaces.
study/pal2023:
  sites.path: The zones are fitted, so that they hold every site that Pal et al. (2023) report.
  selection.bounds: Scaling by the range of all plans is fitted, because it gives the paper's choice of buses.
  limits.short_circuit_ka: The limit of 25 kA is assumed, since the paper gives none.
study/large_feeder:
  fleet.vehicles: The fleet is that of Pal et al. (2023), whose feeder is not published, so another is assumed.
study/muthukannan:
  roads.path: The roads are a test network. Link 24–25, which the paper lists as 30 and 80 km, is assumed to be 30.
  stations.power_factor: The power factor of 0.95 is fitted to the paper's losses.
  stations.min_kw: A least station of 5 kVA is assumed.
  capacitors.max_kvar: A greatest capacitor of 1,000 kvar is assumed, from the largest in the paper's plans.
  selection.bounds: The objectives are assumed to weigh alike as shares of their values with nothing built.
study/tripathy2023:
  stations.one_per_zone: The zones are made up, by cutting the feeder into parts of about equal load.
  stations.min_share: A least share of 12 % is assumed, from the paper's range of sizes.
study/battapothula2019:
  sites.path: The sites' buses are the paper's, but their positions are made up, on a lattice.
  dg.min_kw dg.max_kw: The range of sizes is assumed, from the paper's sizes read as per unit of 10 MVA.
study/bilal2023:
  roads.path: The vehicles' positions are made up, at random round the sites by population density.
  layout.substations.path: The substations' positions are made up.

fleet/pal2023:
  arrival_hour daily_km types: The vehicles and their days are assumed to be those of Pal et al. (2023).
fleet/block:
  station_kw hours: The block of load is fitted to the losses of Pal et al. (2023).
  start_hour: Its hour is assumed.
fleet/probability:
  hourly: The chance of charging is assumed to be the same in each hour from 04:00 to midnight.
fleet/battapothula2019:
  hourly: The shape of the day is assumed, and its peak is fitted to the paper's cost of connectors.
  charge_hours: A charge is assumed to take an hour.
fleet/nhts:
  vehicles types charger_level charge_efficiency: Assumed, since a travel survey says nothing of them.
fleet/nhts2022:
  daily_km arrival_hour: Distance and arrival are fitted to the US National Household Travel Survey of 2022.
  vehicles types charger_level charge_efficiency: Assumed, since a travel survey says nothing of them.
load/generic:
  hourly: The load's shape is assumed to be that of a test system in the south-western United States.
solar/rajshahi:
  path: The year of sun is made up, from figures fitted to three years at Rajshahi, Bangladesh.
