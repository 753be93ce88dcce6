# Background load from your own files: a series at any step, or 24 values for the year or for each season.
model: file
path: null # one file or a list
series: null # the column, or a list of columns to add up
nominal: null # the figure that stands for the feeder's nominal load; by default the highest hour
scale: 1.0
