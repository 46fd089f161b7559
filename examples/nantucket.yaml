# An illustration of a site without a record. It is no design basis: wind and waves are independent
# here, which understates the damage. The marginals are those that Cousin, Delépine, Guiton, Munoz
# Zuniga and Perdrizet give for a buoy off Nantucket (Structural Safety 110, 2024).
name: nantucket-illustration
site:
  wind_height: 4  # Assumed, as is usual for such a buoy.
  distributions:
    wind_speed: {distribution: weibull, location: -0.16, scale: 7.11, shape: 1.85}
    wind_std: {distribution: lognormal, mean: 0.456, mean_per_wind: 0.09, std: 0.168}
    wind_direction: {distribution: von_mises, mean: 250.0, concentration: 0.31}
    hs: {distribution: gamma, location: 0.28, scale: 0.66, shape: 2.16}
    tp: {distribution: gamma, location: 1.45, scale: 0.70, shape: 9.69}
    wave_direction: {distribution: von_mises, mean: 155.3, concentration: 1.0}
design: {accuracy: 0.05}
