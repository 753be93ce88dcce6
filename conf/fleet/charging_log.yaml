# Vehicles that charge as those in your log of charging events did.
model: charging_log
path: null # a table with each event's start, end or duration, and energy; or a list of them
time_zone: null # of the place, such as Europe/London, where the log does not name it
swapped_dates: null # true or false: day and month have changed places on days 1 to 12; null finds out
gap_days: 7 # a longer spell with no event, in an otherwise busy log, is left out; null counts every day
power: even # over each event's time; or rated: at charger_kw from its start
charger_kw: null # a port's rating; null takes the mean power that 99 % of the events stay within
