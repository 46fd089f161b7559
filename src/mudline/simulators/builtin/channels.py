"""What the built-in simulator writes. Nothing here is slow to import."""

SAMPLE_TIME = 0.05  # s
SECTIONS = ("mudline", "tower_base")
# In the order in which the time loop records them.
SIGNALS = {
    "wind_speed": "m/s",
    "elevation": "m",
    "rotor_speed": "rad/s",
    "pitch": "deg",
    "power": "W",
    "thrust": "N",
    "shaft_torque": "N m",
}
CHANNELS = {
    f"{section}_{kind}{axis}": unit
    for section in SECTIONS
    for kind, unit in (("f", "N"), ("m", "N m"))
    for axis in "xyz"
} | SIGNALS
