# Every bus draws its nominal load all the time.
model: flat
