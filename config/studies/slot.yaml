# An onshore tower's annual reliability over 20 years, with the probabilistic model of Slot, Sørensen,
# Sudret, Svenningsen and Thøgersen (2019): a conditional wind model, and the 100 Halton points of four
# seeds that they find enough for medium accuracy. The synthetic record stands in for their sites.
name: slot
site: {records: [../data/synthetic_site.csv], wind_height: 90, model: conditional}
turbine: nrel-5mw-onshore
design: {method: halton, conditions: 100, seeds: 4, system_points: 1}
fatigue: {lifetime_years: 20, long_cycles: false}
reliability: {models: [slot], methods: [form, form_is], target_index: 3.3}
