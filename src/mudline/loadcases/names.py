"""The parts of a life's damage, by their keys in the results and by their names in IEC 61400-1."""

from collections.abc import Iterable

from mudline.loadcases.load_case import PRODUCTION, Event

IDLING, AFTER_FAULT, COMMISSIONING = "idling", "idling_after_fault", "commissioning"
LONG_CYCLES, INITIAL = "long_cycles", "initial_damage"
#: The title of each, and the number of its design load case (DLC).
PARTS: dict[str, tuple[str, str]] = {
    PRODUCTION: ("Power production", "1.2"),
    IDLING: ("Idling below cut-in or above cut-out", "6.4"),
    AFTER_FAULT: ("Idling after a fault", "7.2"),
    COMMISSIONING: ("Idling before commissioning", ""),
    Event.START_UP: ("Start-up", "3.1"),
    Event.SHUT_DOWN: ("Normal shut-down", "4.1"),
    Event.EMERGENCY_STOP: ("Fault with an emergency stop", "2.4"),
    LONG_CYCLES: ("Cycles longer than a run", ""),
    INITIAL: ("Initial damage", ""),
}


def title_of(part: str) -> str:
    return PARTS.get(part, (part, ""))[0]


def dlc_of(part: str) -> str:
    return PARTS.get(part, (part, ""))[1]


def in_order(parts: Iterable[str]) -> list[str]:
    """Each once. A user's own load cases come before the long cycles."""
    places = {name: float(place) for place, name in enumerate(PARTS)}
    return sorted(
        dict.fromkeys(parts), key=lambda name: places.get(name, places[LONG_CYCLES] - 0.5)
    )
