"""A toy solver with its own input format and conventions: a tower that rocks in wind and waves."""

import configparser
import sys

import numpy as np

from mudline.simulators.openfast import read_bts
from mudline.waves import generate_waves

model = configparser.ConfigParser()
model.read(sys.argv[1])
seconds = model.getfloat("run", "seconds")
time = np.arange(0, seconds + 0.05, 0.1)

field = read_bts(model.get("run", "wind_file"))
over_rotor = field.velocity[..., 0].mean(axis=(1, 2))
period = len(over_rotor) * field.time_step
wind = np.interp(time, np.arange(len(over_rotor)) * field.time_step, over_rotor, period=period)
thrust = 110 * 5000 * wind**2 * min(1, (11.4 / wind.mean()) ** 3)  # As a moment, N m.

height, peak = model.getfloat("sea", "height"), model.getfloat("sea", "period")
sea = generate_waves(height, peak, duration=seconds, seed=model.getint("sea", "seed"))
waves = 4e6 * np.resize(sea.elevation, len(time))

rotor, heading = (np.radians(model.getfloat("directions", key)) for key in ("rotor", "waves"))
load = np.outer([np.cos(rotor), np.sin(rotor)], thrust) + np.outer(
    [np.cos(heading), np.sin(heading)], waves
)
ratio = np.fft.rfftfreq(len(time), 0.1) / model.getfloat("structure", "frequency")
response = 1 / (1 - ratio**2 + 2j * model.getfloat("structure", "damping") * ratio)
downwind, to_the_right = np.fft.irfft(np.fft.rfft(load) * response, len(time))

np.savetxt(
    "result.txt",
    np.column_stack([time, downwind / 1e3, -to_the_right / 1e3, 900 + downwind / 1e5]),
    fmt="%.7g",
    comments="",
    header="Rocker 1.0\nTime BendDownwind BendAcross StayForce\n(s) (kNm) (kNm) (kN)",
)
