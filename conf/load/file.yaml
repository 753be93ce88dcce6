# A measured series or a 24-value shape, from load.path. Its highest hour is the feeder's nominal load.
model: file
