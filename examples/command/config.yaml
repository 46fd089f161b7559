# A study with a solver that has conventions of its own. Activate mudline's environment, whose
# Python the toy solver uses, and give `mudline run` in this folder.
# The solver is a toy and the record is synthetic, so the results describe nothing real.

name: rocker
site: {records: [../../config/data/synthetic_site.csv], wind_height: 90}
turbine: nrel-5mw-monopile  # For the hub height, the rotor's size and the operating range.

simulator:
  kind: command
  command: [python, rocker.py, model.ini]  # rocker.py is beside this file, model.ini in the run's folder.
  templates: templates
  wind: builtin  # Each run finds a TurbSim field in wind.bts.
  output: result.txt
  duration: 700
  seconds_per_run: 2
  time_limit: 300
  # The solver's sideways moment is positive for a push to the left. Ours is about x, so the opposite.
  channels: {pile_my: BendDownwind, pile_mx: -BendAcross}

crop: {seconds: 100}
design: {accuracy: 0.1}

fatigue:
  details:
    pile: {diameter: 6, wall: 0.06}
    # A T-N curve, N = K (T / T_break)^-3, has log_a = log10(K) + 3 log10(T_break in N).
    stay: {channel: StayForce, curve: {slopes: [3], log_a: [24.0]}}
