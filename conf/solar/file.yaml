# Measured irradiance, from solar.path: one file or a list.
model: file
