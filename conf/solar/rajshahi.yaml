# Each hour's mean, spread and highest irradiance and its mean air temperature, by season, at Rajshahi,
# Bangladesh. Fitted to 2018 to 2020 of NREL's National Solar Radiation Database, https://nsrdb.nrel.gov.
model: fitted
path: ${bundled:solar/rajshahi.csv}
