# Active learning, as in the six-dimensional case of Cousin, Delépine, Guiton, Munoz Zuniga and
# Perdrizet (Structural Safety 2024): 60 conditions, then 10 a cycle until the variation is below 1%.
# Their floating turbine is not public. The synthetic record and the bundled floater stand in, with
# the tower's base and the three fairleads as the details to learn.
name: maksur
turbine: iea-15mw-volturnus
simulator: {facing: 270}
site: {records: [../data/synthetic_site.csv], wind_height: 90}
design:
  method: maksur
  learning: {start: 60, batch: 10, target: 0.01}
  conditions: 300
  seeds: 4
  system_points: 1
fatigue: {long_cycles: false}
