# The fleet of Pal et al. (2023), Tables 1 and 2 and section 4.2.
model: trips
vehicles: 200
charger_kw: 19
charge_efficiency: 0.95
discharge_kw: 8
discharge_efficiency: 0.80 # the paper gives both 80 and 90 %
soc_min: 0.25
soc_max: 0.90
arrival_hour: {mean: 12, sd: 4, min: 4, max: 23}
arrival_soc: {mean: 0.50, sd: 0.25, min: 0.25, max: 0.90}
daily_km: {mean: 55, sd: 10, min: 0}
trip_km: {mean: 19.25, sd: 7.95, min: 0}
types:
  small_hybrid: {battery_kwh: 13.8, range_km: 48.27, share: 0.6}
  large_hybrid: {battery_kwh: 18.4, range_km: 64.36, share: 0.3}
  battery: {battery_kwh: 24, range_km: 117, share: 0.1}
# Section 4.4.4, for uncertainty=pem_correlated. Its other two figures involve the departure, which is derived.
correlation:
  arrival_hour: {arrival_soc: -0.99}
