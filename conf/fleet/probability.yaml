# Vehicles with a chance of coming in each hour. The chances are assumed; the other figures are those of
# Bilal and Rizwan (2023), Table 4. Put in your own.
model: probability
vehicles: 500
charger_kw: 96
charge_hours: 0.5
hourly: [0, 0, 0, 0, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05,
         0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05, 0.05]
