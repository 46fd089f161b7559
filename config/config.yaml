# A small example study on a synthetic record. Only `name` and `site` are required.
# Lines that are commented out show the defaults, and docs/config.md lists every key.

name: example  # Results go to results/example/.

site:
  # `mudline site FILE...` shows what is understood of a record, and prints this block for it.
  records: [data/synthetic_site.csv]  # Tables, NetCDF, or patterns such as data/44014h*.txt.
  wind_height: 90  # Metres above the sea at which the wind was measured.
  # model: record  # Or bernstein, vine or conditional, fitted to the record.
  # shear_exponent: 0.14  # Where the record has only one height.
  # turbulence_intensity: 0.12  # IEC reference intensity, where the record has no turbulence.
  # waves: true  # false runs on wind alone.
  # For columns that are not found by name:
  # columns: {wind_speed: {name: WS, unit: knots}, hs: Hm0}

turbine: nrel-5mw-monopile  # Or iea-15mw-monopile, iea-22mw-monopile, a file or my.fst.
# operation:  # docs/load-cases.md
#   downtime: 0  # The share of time for which it idles though the wind would do.
#   commissioning_years: 0
#   events: false  # Start-ups and stops. A study with welds has them by default.

# Your own pile in its soil (docs/structure.md). `mudline structure` shows it.
# structure: {water_depth: 38, cans: cans.csv, soil: {layers: soil.csv}, damping: 0.01}

simulator:
  kind: builtin
  # duration: 1000  # Seconds a run.
  # A solver of your own reads case.json and writes a CSV file (docs/solvers.md):
  # kind: command
  # command: [python, solver.py]
  # output: loads.csv
  # seconds_per_run: 2700

# Your own solver repeats a few of the runs, and the results are then its own (docs/twin.md):
# reference: {simulator: {kind: openfast, controller: libdiscon.so}}

# The study chooses its own runs, and stops at this accuracy. A finer one simulates only what is new.
design:
  accuracy: 0.05  # Half the width of the damage's 95% interval.
  # budget: 3200  # The most runs.
  # In place of an accuracy, counts give a full factorial. These are HIPERWIND D4.3's:
  # conditions: 200
  # seeds: 11
  # system_points: 50

# crop: {seconds: 400}

fatigue:
  lifetime_years: 25
  # long_cycles: true  # Those that span runs. They need a record with times.
  details:
    mudline:  # The pile's section at the sea bed.
      curve: {dnv: D, environment: cathodic_protection}
      stress_concentration: 1.0
      # initial_damage: 0  # From pile driving. protection_years ends the corrosion protection.
  # welds: {curve: D, design_fatigue_factor: 3}  # Every joint of the structure (docs/welds.md).

# tables: {slopes: [3, 4, 5, 10], cycles: 1e7}  # Of the equivalent loads (docs/load-tables.md).

# reliability:
#   methods: [form, form_is, subset]
#   soil: {distribution: normal, mean: 1, std: 0.2, lower: 0.5, upper: 2}
#   yaw: {distribution: normal, mean: 0, std: 5, lower: -10, upper: 10}
#   endurance: {distribution: lognormal, mean: 1, std: 0.2}
#   models: [lognormal, normal, slot, recommended]
#   verdict: recommended
#   target_index: 3.3

# scenarios:  # Named changes, on the same runs. One page compares them.
#   longer: {fatigue: {lifetime_years: 35}}

# batches: {cores: 4}  # Of one job, on a cluster or here.
# failures: {tolerance: 0}  # The share of runs that may fail.
