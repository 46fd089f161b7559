# A made-up turbine after twelve years in service. All its data are synthetic.
# `python made_up.py` writes them, and `mudline run` goes from the SCADA to an inspection plan.
name: in_service
turbine: nrel-5mw-monopile
site: {records: [hindcast.csv]}
design:
  accuracy: 0.05
  added_points: [{soil: 1.25}]  # The soil that the measured frequency points to.
fatigue:
  lifetime_years: 25
  welds:
    curve: D
    design_fatigue_factor: 2
    overrides: [{height: 10, stress_concentration: 1}]  # A flange, and no step in the wall.
history:
  records: [scada.csv]
  wave_records: [buoy.csv]
  status: {column: state, producing: [run]}
  start: 2012-06-01
  years: 30
  frequencies: {value: 0.2467, std: 0.001}
  gauges: {records: gauge.csv, column: DEL, height: 10, direction: fore_aft, slope: 4}
  inspections:
    - {weld: weld_17.76_outside, date: 2022-07-12, method: eddy_current}
    - {weld: weld_25.52_outside, date: 2022-07-12, method: eddy_current}
