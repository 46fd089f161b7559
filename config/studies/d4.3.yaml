# The settings of HIPERWIND deliverable D4.3 at full size: 110,000 runs.
# Its Teesside record and turbine are not public. The synthetic record and the bundled turbine stand
# in for them, so name your own. `mudline plan --configfile config/studies/d4.3.yaml` gives the cost.

name: d4.3

site:
  records: [../data/synthetic_site.csv]
  wind_height: 90

turbine: nrel-5mw-monopile
simulator: {kind: builtin, duration: 1000}
design: {conditions: 200, seeds: 11, system_points: 50, soil_range: [0.5, 2], yaw_range: [-10, 10]}
crop: {seconds: 400}

fatigue:
  lifetime_years: 25
  long_cycles: false  # The report counts each run apart.
  details:
    # The report prints a reference thickness of 25 mm. The T curve's own is 16 mm, and is used here.
    mudline: {curve: {dnv: T, environment: cathodic_protection}}

reliability:
  methods: [form, form_is, subset]
  soil: {distribution: normal, mean: 1, std: 0.2, lower: 0.5, upper: 2}
  yaw: {distribution: normal, mean: 0, std: 5, lower: -10, upper: 10}
  endurance: {distribution: lognormal, mean: 1, std: 0.2}
  models:
    lognormal: {critical_damage: {distribution: lognormal, mean: 1, std: 0.3}}
    normal: {critical_damage: {distribution: normal, mean: 1, std: 0.3, lower: 0}}
