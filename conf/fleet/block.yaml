# A fixed block of load at each station. Size and length are fitted to the tables of Pal et al. (2023);
# the hour is assumed.
model: block
station_kw: 1140
hours: 2
start_hour: 12
charger_kw: 19
