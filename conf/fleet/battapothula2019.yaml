# The vehicles of Battapothula et al. (2019), Table 2.
model: probability
vehicles: 1632
charger_kw: 96
charge_hours: 1 # assumed: Eq. 3 keeps a connector for each arrival of the hour
# The shape from 05:00 to 21:00 is assumed. Its peak, 35 of 1,632 vehicles, is fitted to the paper's cost.
hourly: [0, 0, 0, 0, 0, 0.002, 0.006, 0.013, 0.017, 0.015, 0.013, 0.013,
         0.013, 0.013, 0.013, 0.013, 0.017, 0.021446, 0.019, 0.015, 0.011, 0, 0, 0]
