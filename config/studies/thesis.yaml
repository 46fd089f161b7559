# The methods of Fekhari's thesis (2024): a Bernstein copula for the site, kernel herding, and BANCS
# beside subset simulation. The synthetic record and the bundled turbine stand in for Teesside's.
name: thesis
site: {records: [../data/synthetic_site.csv], wind_height: 90, model: bernstein}
design: {method: herding, conditions: 200, seeds: 2, system_points: 20}
fatigue:
  long_cycles: false
  details:
    mudline: {curve: {dnv: T}}
reliability: {models: [lognormal, normal], methods: [form, subset, nais, bancs]}
