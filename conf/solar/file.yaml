# Irradiance from your own files: NSRDB, PVGIS, EPW, TMY3, NASA POWER, meteoblue, or any table with a time
# and an irradiance column. Whatever is null is taken from the file.
model: file
path: null # one file or a list
time_zone: null # of the place, such as Europe/Berlin or UTC+5:30
clock: null # what the file's times show, such as UTC or standard
stamp: null # start, middle or end of the interval, or instant
latitude: null
longitude: null
check_clock: true # against the sun
