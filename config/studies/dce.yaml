# Given-data integration, as in the Teesside case of Fekhari et al.
# (doi:10.1017/dce.2023.27): 1,000 herded conditions of 11 seeds, with quadrature weights. The synthetic record
# and the bundled turbine stand in for Teesside's, which are not public.
name: dce
site: {records: [../data/synthetic_site.csv], wind_height: 90}
operation: {cut_in: 4, cut_out: 25}
design: {method: herding, estimator: quadrature, conditions: 1000, seeds: 11, system_points: 1}
fatigue:
  long_cycles: false
  details:
    mudline: {curve: {dnv: T}}
