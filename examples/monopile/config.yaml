# IEA's 15 MW turbine on a made-up 9.5 m pile in 38 m of water, checked at every weld.
# `mudline run` assesses it, and `mudline size` finds its lightest cans.
# Put a NORA3 record of wind and waves beside this file: docs/structure.md says where to get one.
name: monopile
site: {records: [NORA3_wind_wave_*.csv], wave_convention: towards}
turbine: iea-15mw-monopile
structure:
  water_depth: 38
  cans: cans.csv
  soil: {layers: soil.csv}
  local_scour: 2
  point_masses: {15: 300000}  # The platform and the boat landing, in kg.
  marine_growth: 0.1
  damping: {steel: 0.003, soil: 0.006, water: 0.001}
design: {accuracy: 0.05}
fatigue:
  welds:
    curve: D
    misalignment: 0.003
    design_fatigue_factor: 3
    splash_zone: [-3, 5]
    zones:
      splash: {protection_years: 15, outside: {corrosion_allowance: 0.003}}
      air: {design_fatigue_factor: 2}
    attachments:
      boat_landing: {height: -6, azimuth: 90, curve: F, stress_concentration: 1.1}
