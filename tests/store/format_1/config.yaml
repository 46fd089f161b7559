# A synthetic site. The folder `stored` beside this file is this study's `results/tiny`, in format 1.
name: tiny
site:
  wind_height: 90
  model: {samples: 256}
  distributions:
    wind_speed: {distribution: uniform, lower: 6, upper: 20}
    wind_std: 1.5
    wind_direction: 270
    hs: {distribution: uniform, lower: 1, upper: 3}
    tp: 7
    wave_direction: 250
simulator: {duration: 180}
crop: {seconds: 120}
design: {conditions: 4, seeds: 1, system_points: 3}
fatigue: {azimuths: 4}
reliability: {methods: [form], models: [normal], analyses: [years]}
store: {series_budget_gb: 0}
