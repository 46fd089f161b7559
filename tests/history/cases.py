"""A turbine whose loads are sines with known amplitudes, so that any history has a closed form."""

import numpy as np
import pandas as pd

from mudline.config import load_config
from mudline.history.record import read_service
from mudline.history.service import follow_service
from mudline.loadcases.load_case import Event
from mudline.outputs import Series
from mudline.simulators.builtin.channels import channels_of
from mudline.study.analysis.plans.conditions import first_plan, site_of
from mudline.study.analysis.surrogate import system_surrogates
from mudline.study.in_memory import Steps
from mudline.study.study import Study

PERIOD, SLOPE, LOG_A, TOP = 4.0, 4, 13.0, 90.0  # s, the curve, and the height of the thrust (m).
MODULUS = np.pi * (6**4 - 5.88**4) / (32 * 6)
AZIMUTHS = np.arange(12) * 30.0
STATUS = {"column": "state", "producing": ["run"]}
CURVE = {"slopes": [SLOPE], "log_a": [LOG_A]}
CONFIG = {
    "name": "test",
    "site": {"records": ["site.csv"], "wind_height": 90},
    "simulator": {"duration": 620},
    "crop": {"seconds": 20},
    "operation": {"events": False},
    "design": {"conditions": 120, "seeds": 1, "system_points": 1},
    "fatigue": {
        "azimuths": 12,
        "long_cycles": False,
        "details": {"mudline": {"stress": "normal", "curve": CURVE}},
    },
    "reliability": {"methods": ["form"], "analyses": [], "models": ["recommended"]},
    "history": {"records": ["scada.csv"], "status": STATUS},
}


def amplitudes(weather, is_idling, soil=1.0):
    """Of the mudline's moment (N m) along the wind and across it."""
    waves = 2.4e7 * weather.hs / np.maximum(weather.tp, 1) / np.sqrt(soil)
    turn = np.radians(weather.wave_direction - weather.wind_direction)
    along = np.hypot(np.where(is_idling, 0.5e6, 4e6) * weather.wind_std, waves * np.cos(turn))
    across = waves * np.hypot(0.3, np.sin(turn))
    return along * np.where(is_idling, 1.6, 1.0), 1.6 * across


def thrust(speed, is_idling):
    """Its mean moment at the mudline (N m)."""
    return np.where(is_idling, 0.0, 6e7 * np.minimum(speed / 11, 11 / np.maximum(speed, 1)))


def run(simulator, case, wind, folder):
    """In place of the built-in simulator's. An event is one step of the thrust and nothing else."""
    time = np.arange(0, case.duration + 0.125, 0.125)
    along, across = amplitudes(case, case.is_idling, case.soil)
    my = thrust(case.wind_speed, case.is_idling) + along * np.sin(2 * np.pi * time / PERIOD)
    mx = across * np.cos(2 * np.pi * time / PERIOD)
    if case.event:
        is_up = (time > case.event_time + 10) == (case.event is Event.START_UP)
        my, mx = thrust(case.wind_speed, ~is_up) + 1e-3 * my, 1e-3 * mx
    heights = simulator._turbine.sections | simulator._sections | simulator.gauges
    units = channels_of(simulator._turbine.sections | simulator._sections, simulator.gauges)
    channels = dict.fromkeys(units, 1e-6 * my)
    for name, height in heights.items():
        share = (TOP - height) / (TOP + 20)
        channels |= {f"{name}_mx": share * mx, f"{name}_my": share * my, f"{name}_fz": 0 * my}
    return Series(time, {name: channels[name] for name in units}, units)


def weather(start, count, seed, step=600):
    rng, time = np.random.default_rng(seed), pd.date_range(start, periods=count, freq=f"{step}s")
    knots = np.arange(0, count + 36, 36 if step == 600 else 1)
    wind, turn, sea, off = (
        np.interp(np.arange(count), knots, rng.standard_normal(len(knots))) for _ in range(4)
    )
    speed = (9.5 + 4 * wind + rng.normal(0, 0.3, count)).clip(0.5, 27)
    hs, direction = (0.4 + 0.15 * speed) * np.exp(0.15 * sea), (240 + 50 * turn) % 360
    columns = {
        "wind_speed": speed,
        "wind_std": 0.1 * (0.75 * speed + 3.8) * rng.lognormal(0, 0.1, count),
        "wind_direction": direction,
        "hs": hs,
        "tp": (3.5 + 2.5 * np.sqrt(hs)) * rng.lognormal(0, 0.03, count),
        "wave_direction": (direction + 35 * off) % 360,
    }
    return pd.DataFrame(columns, index=time.rename("time")).round(2)


def scada(days, start="2020-01-01", seed=1):
    """It is down for a day in every eight."""
    table = weather(start, round(144 * days), seed)
    is_down = np.arange(len(table)) // 144 % 8 == 3
    is_up = table["wind_speed"].between(3, 25) & ~is_down
    state = np.select([is_up, is_down], ["run", "fault"], "wait")
    return table.assign(power=np.where(is_up, 300 * table["wind_speed"], -10).round(), state=state)


def damage(table, soil=1.0, load=1.0):
    """The mudline's in each period (period, azimuth)."""
    along, across = amplitudes(table, table["state"] != "run", soil)
    turn = np.radians(AZIMUTHS - table["wind_direction"].to_numpy()[:, None])
    sizes = np.hypot(
        along.to_numpy()[:, None] * np.cos(turn), across.to_numpy()[:, None] * np.sin(turn)
    )
    return 600 / PERIOD * (2 * load * sizes / MODULUS / 1e6) ** SLOPE / 10**LOG_A


def fore_aft_loads(table, soil=1.0, load=1.0):
    """The mudline's DEL (kN m) at 1 Hz, for a slope of 4."""
    return 2 * load * amplitudes(table, table["state"] != "run", soil)[0] / PERIOD**0.25 / 1e3


def configured(**blocks):
    changed = {name: CONFIG.get(name, {}) | keys for name, keys in blocks.items()}
    return load_config(overrides=CONFIG | changed)


def write_site(folder):
    weather("2001-01-01", 2 * 2922, seed=0, step=3 * 3600).to_csv(folder / "site.csv")


class Simulated:
    """A study's runs, on which any history can then be followed."""

    def __init__(self, **blocks):
        self.blocks, study = blocks, Study.of(configured(**blocks))
        self.site = site_of(study)
        self.life = Steps(study, 1, lambda line: None).life(self.site, first_plan(study, self.site))
        self.lifetime = self.life.damage()
        self.surrogates = system_surrogates(study, self.lifetime)

    def follow(self, table, reliability=(), **keys):
        table.to_csv("scada.csv")
        blocks = {
            "history": keys,
            "reliability": self.blocks.get("reliability", {}) | dict(reliability),
        }
        self.life.study = Study.of(configured(**self.blocks | blocks))
        record = read_service(self.life.study, self.site)
        return follow_service(self.life, self.site, record, self.lifetime, self.surrogates)


def said(result, words):
    return any(words in warning for warning in result.warnings)
