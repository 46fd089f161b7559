"""What the words of a descriptive name say, such as `Standard Deviation of Streamwise Wind`."""

import re
import unicodedata
from functools import cache

# Each word stands for one or more ideas. A name is understood only if all its words are here.
_IDEAS = {
    "wind": "wind winds wnd streamwise longitudinal anemometer vent viento vento",
    "wave": "wave waves wv ola oleaje houle vagues wellen",
    "speed": "speed spd velocity vitesse velocidad velocidade geschwindigkeit",
    "wind speed": "ws windspeed wspd windgeschwindigkeit windsnelheid vindhastighet vindhastighed",
    "direction": "direction directions dir dirn direccion direcao richtung",
    "wind direction": "wd winddir wdir winddirection windrichtung windrichting vindriktning",
    "height": "height ht hgt hauteur altura",
    "wave height": "waveheight wellenhohe golfhoogte",
    "significant": "significant sig sign significative significante signifikante",
    "wave height significant": "hs hm0 hsig swh",
    "period": "period periode periodo",
    "frequency": "frequency freq",
    "peak": "peak dominant pic pico",
    "peak period": "tp",
    "zero": "zero",
    "zero period": "tz tm02",
    "energy": "energy",
    "deviation": "deviation dev std sd stdev stddev stdv sigma dispersion σ",
    "turbulence": "turbulence turb ti",
    "relative": "wrt relative",
    "relative wind wave direction": "misalignment",
    "mean": "mean average avg averaged ave moyenne media",
    "towards": "to towards going",
    "": "standard in horiz of the at from coming horizontal total true north sea surface spectral "
    "spectrum up down crossing upcrossing downcrossing cross intensity component angle scalar "
    "hourly hub above ground level de du del des la with respect measured",
}
_WORDS = {
    word: frozenset(ideas.split()) for ideas, words in _IDEAS.items() for word in words.split()
}
# The ideas that a quantity needs, and those that it may have besides.
_QUANTITIES = (
    ("misalignment", "relative wind wave direction", "towards mean"),
    ("wind_std", "wind deviation", "speed mean"),
    ("wind_std", "speed deviation", "mean"),
    ("wind_std", "turbulence deviation", "wind speed mean"),
    ("wind_speed", "wind speed", "mean"),
    ("wind_direction", "wind direction", "mean towards"),
    ("hs", "significant height", "wave mean"),
    ("tp", "peak period", "wave energy"),
    ("tz", "zero period", "wave mean"),
    ("te", "energy period", "wave mean"),
    ("peak_frequency", "peak frequency", "wave"),
    ("peak_direction", "peak direction wave", "towards mean period"),
    ("wave_direction", "wave direction", "mean towards"),
)
# Words for what is neither the wind's mean and turbulence, nor the whole sea.
_OTHER = re.compile(
    r"temp\w*|tmp|[aw]tmp|pres\w*|baro\w*|humid\w*|hum|rh|dew\w*|batt?\w*|volt\w*|curr?|currents?"
    r"|vert\w*|v?z|w|vspd|upward|lateral|transverse|rain\w*|precip\w*|snow|rotor|generator|rpm"
    r"|power|pitch|roll|heave|tilt|lat|latitude|lon|long|longitude|gps|cnr|snr|radiation|solar|sun"
    r"|salinity|depth|tide|tidal|water|elevation|density|cloud\w*|visibility|friction|ustar|ust"
    r"|stress|drift|stokes|ship|sog|cog|course|compass|count|samples|avail\w*|signal|error"
    r"|uncertainty|qc|flags?|quality|status|tke"
)
_EXTREME = re.compile(r"\w*max\w*|\w*min|minimum|gust\w*|gst|highest|fx\w?")


@cache
def words_of(name: str) -> tuple[str, ...]:
    """In lower case and without accents. `meanWindDir2` has four."""
    text = unicodedata.normalize("NFKD", name[:300]).replace("w.r.t", "wrt")
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).lower()
    return tuple(re.findall(r"hm0|tm02|[^\W\d_]+|\d+", text))


def quantity_in_words(name: str) -> tuple[str | None, bool]:
    """The quantity that a name without height and unit spells out, and whether it points to where
    a direction goes."""
    words = words_of(name)
    if not all(word in _WORDS for word in words):
        return None, False
    ideas = frozenset().union(*map(_WORDS.__getitem__, words))
    for quantity, needed, allowed in _QUANTITIES:
        if set(needed.split()) <= ideas <= set(f"{needed} {allowed}".split()):
            return quantity, "towards" in ideas and "relative" not in ideas
    return None, False


def is_of_something_else(text: str) -> bool:
    """Whether it speaks of a temperature, a current, the vertical wind or the like."""
    return any(map(_OTHER.fullmatch, words_of(re.sub(r"(?i)(?<![a-z])z\d+", "", text))))


def is_an_extreme(text: str) -> bool:
    return any(map(_EXTREME.fullmatch, words_of(re.sub(r"(?i)\d+[ _-]?min", "", text))))
