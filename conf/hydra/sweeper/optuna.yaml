# Adaptive tuning: Optuna proposes values, and each trial is the mean of a metric over seeds.
_target_: evcs_flows.sweep.tuning.OptunaSweeper
n_trials: 20
n_jobs: 1 # trials proposed at once, for a launcher that runs jobs in parallel
seeds: 3 # from `seed` on, unless the sweep lists its seeds
metric: null # the first objective of the last layer
direction: null # minimize or maximize; an objective knows its own
sampler:
  name: tpe # or random
  seed: 0
  n_startup_trials: 8 # random ones, before tpe has anything to learn from
params: null
