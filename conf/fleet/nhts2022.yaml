# Vehicles that charge after their last trip. Distance and arrival are fitted, by survey weight, to the 6,898
# days of cars, vans, SUVs and pickups in: Federal Highway Administration (2022), National Household Travel
# Survey, US Department of Transportation, https://nhts.ornl.gov.
model: home_charging
daily_km: {log_mean: 3.247, log_sd: 1.179}
arrival_hour: {mean: 16.60, sd: 3.87}
correlation: # for uncertainty=pem_correlated
  daily_km: {arrival_hour: 0.237}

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
