# The root of every run. A study comes last, so it can change any choice above it.
# Options that no file sets have the defaults of their dataclasses: see docs/config.md, or `evcs --cfg`.
defaults:
  - _self_
  - network: case33bw
  - roads: none
  - fleet: none
  - solar: tmy3
  - load: flat
  - uncertainty: pem
  - layers: sequential
  - optimizer: auto
  - selection: fuzzy
  - runner: local
  - study: pal2023
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

# Hydra leaves no files of its own: a run folder holds the config, and a sweep goes to `output_dir`.
hydra:
  output_subdir: null
  sweep:
    dir: ""
