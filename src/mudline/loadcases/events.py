"""Start-ups, shut-downs and emergency stops: their load cases, and how often each happens."""

from dataclasses import replace
from typing import NamedTuple

from mudline.config import Config
from mudline.config.operation import EventSettings
from mudline.loadcases.load_case import Event, LoadCase

CUT_IN, RATED, CUT_OUT, ANY_WIND = "cut_in", "rated", "cut_out", "any"
# What IEC 61400-1 suggests for a year, for start-ups and for normal shut-downs alike.
_USUAL = {CUT_IN: 1000.0, CUT_OUT: 50.0}
# The counted part of a run starts so long before its event, to hold the load that it starts from.
_LEAD = 10.0  # s
_STARTING, _STOPPING = 300.0, 150.0  # s


class Occasion(NamedTuple):
    """An `event` in one `wind`, so many times a year, or with None as often as the record shows."""

    event: Event
    wind: str
    yearly: float | None


def occasions_of(settings: EventSettings) -> list[Occasion]:
    usual = _USUAL if settings.counts == "iec" else {}
    found = []
    for event in (Event.START_UP, Event.SHUT_DOWN):
        for wind in (CUT_IN, RATED, CUT_OUT):
            given = getattr(getattr(settings, event), wind)
            found.append(Occasion(event, wind, usual.get(wind) if given is None else given))
    found.append(Occasion(Event.EMERGENCY_STOP, ANY_WIND, settings.emergency_stops))
    return [occasion for occasion in found if occasion.yearly != 0]


def event_cases(config: Config, settings: EventSettings) -> list[LoadCase]:
    """Each run settles for as long as any other, and then has its event."""
    crop, cases = config.crop.seconds, []
    for event in dict.fromkeys(occasion.event for occasion in occasions_of(settings)):
        is_fault = event is Event.EMERGENCY_STOP
        rate = settings.emergency_pitch_rate if is_fault else getattr(settings, event).pitch_rate
        begins = crop + _LEAD
        end = begins + (settings.duration or (_STARTING if event is Event.START_UP else _STOPPING))
        stationary = LoadCase(event.value, event.state_before, 0, 1, end, crop)
        cases.append(replace(stationary, event=event, event_time=begins, pitch_rate=rate))
    return cases
