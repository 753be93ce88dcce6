# Vehicles that drive as those in your trip file of the US National Household Travel Survey (2017 or 2022),
# and charge after their last trip.
model: survey
path: null # a CSV file or the published zip, or a list of them
sampling: resample # or fit: lognormal distance and wrapped-normal arrival
days: all # or weekday, or weekend
vehicle_classes: [car, van, suv, pickup]

# Assumed: the survey says nothing of batteries or chargers. Put in your own region's figures.
vehicles: 200
charger_level: 2 # 1, 2 or 3: 1.44, 7.2 or 50 kW
charger_kw: null # in place of the level's power
charge_efficiency: 0.90
types:
  plug_in_hybrid: {battery_kwh: 14, range_km: 70, share: 0.2}
  short_range: {battery_kwh: 40, range_km: 240, share: 0.3}
  long_range: {battery_kwh: 75, range_km: 420, share: 0.5}

# Tripathy et al. (2023), section 2.1.2.
soc_min: 0.20
soc_max: 0.90
