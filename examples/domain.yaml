# A wide domain for load surrogates: `mudline run`, and then `mudline train --output loads.nc`.
# The study's own lifetime damage is that of no site.
name: domain
site:
  distributions:
    wind_speed: {distribution: uniform, lower: 0, upper: 36}
    wind_std: {distribution: uniform, lower: 0.1, lower_per_wind: 0.06, upper: 1.2, upper_per_wind: 0.11}
    wind_direction: 0
    hs: {distribution: uniform, lower: 0, lower_per_wind: 0.02, upper: 4, upper_per_wind: 0.15}
    tp: {distribution: uniform, lower: 2.5, upper: 18}
    wave_direction: {distribution: uniform, lower: 0, upper: 360}
  bounds: {steepness: [0, 0.066]}
design: {method: halton, conditions: 600, seeds: 4, system_points: 1}
