# Vehicles with a chance of coming in each hour. The chances are assumed; the other figures are those of
# Bilal and Rizwan (2023), Table 4. Put in your own.
model: probability
vehicles: 500
charger_kw: 96
charge_hours: 0.5
hourly: [0, 0, 0, 0, 0, 0.01, 0.03, 0.06, 0.08, 0.07, 0.06, 0.06,
         0.06, 0.06, 0.06, 0.06, 0.08, 0.10, 0.09, 0.07, 0.05, 0, 0, 0]
