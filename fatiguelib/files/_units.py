"""Units in headings, and their conversion to MPa and to cycles."""

import re

_PSI = 4.4482216152605 / 25.4**2  # a pound-force on a square inch, in MPa
_MEGAPASCALS = {
    **dict.fromkeys(["mpa", "n/mm2", "nmm-2", "mn/m2", "megapascal"], 1.0),
    **dict.fromkeys(["gpa", "kn/mm2"], 1e3),
    **dict.fromkeys(["kpa", "kn/m2"], 1e-3),
    **dict.fromkeys(["pa", "n/m2", "pascal"], 1e-6),
    **dict.fromkeys(["psi", "lbf/in2", "lb/in2"], _PSI),
    **dict.fromkeys(["ksi", "kpsi", "kip/in2"], 1e3 * _PSI),
    **dict.fromkeys(["kgf/mm2", "kp/mm2", "kg/mm2"], 9.80665),
    **dict.fromkeys(["kn/cm2", "dan/mm2"], 10.0),
}
_TIME = re.compile(r"s|secs?|seconds?|sek|sekunden?|seg|ms|msec|μs|us|ns|min|h|hrs?|hours?")
_SECONDS = {
    r"s|secs?|seconds?|sek|sekunden?|seg": 1.0,
    r"ms|msec|millis(econds?)?": 1e-3,
    r"μs|us|usec|micros(econds?)?": 1e-6,
    r"ns|nsec|nanos(econds?)?": 1e-9,
    r"mins?|minute[ns]?": 60.0,
    r"h|hrs?|hours?|stunden?": 3600.0,
    r"d|days?": 86400.0,
}
_OTHER = re.compile(
    r"[kmd]?n|newtons?|volts?|lbf?|lbs|kips?|kgf?|k?n[-.·*]?m+|k?n/m+|lbf?/in|[mcμu]?m|in|inch|%|[μu](ε|e|strain)"
    r"|microstrain|[mμu]?m/m+|in/in|m?v|k?hz|°[cf]?|deg[cf]?|rad|rpm|m/s2?|g|bar|k?w"
)
_COUNT = re.compile(
    r"-*|1|#|nf?|counts?|cycles?|cyc|segments?|zyklen|ciclos|lw|ssp|lastwechsel|(schwing|last)spiele"
)
_MULTIPLES = {
    1e3: r"kilo|\bk ?(cyc|zyk|lw)|(cycles|life|^nf?) +k$|thousand|tausend|\btsd\b"
    r"|\b1[ ,.]?000s?$|\b1[ ,.]?000s? [a-z]",
    1e6: r"mega ?(cyc|zyk)|\bm ?(cyc|zyk|lw)|million|\bmio\b|\b1[ ,.]?000[ ,.]?000\b",
}
_LONGEST_MULTIPLE = 20  # characters; a longer text is a title


def _key(unit: str) -> str:
    return re.sub(r"[\s^]|\*\*", "", unit).casefold().replace("²", "2")


def megapascals(unit: str | None) -> float | None:
    """The MPa in one `unit`, or None if it is no unit of stress."""
    return _MEGAPASCALS.get(_key(unit or ""))


def is_time_unit(unit: str | None) -> bool:
    return unit not in (None, "S") and _TIME.fullmatch(_key(unit or "")) is not None


def seconds_in(unit: str) -> float | None:
    """The seconds in one `unit`, or None if it is no unit of time that we know."""
    for pattern, seconds in _SECONDS.items():
        if re.fullmatch(pattern, _key(unit)):
            return seconds
    return None


def is_count_unit(unit: str | None) -> bool:
    return _COUNT.fullmatch(_key(unit or "")) is not None


def cycle_multiple(text: str) -> float | None:
    """The cycles in one unit, if `text` says "kilocycles", "N / 10^6" or the like."""
    words = re.sub(r"[_()\[\]×*/]|(?<![a-z])x(?= ?\d)", " ", text.casefold()).strip()
    power = re.search(r"\b(?:10\^|1e\+?)-?(\d+)\b", words)
    if power:
        return 10.0 ** int(power[1])
    for multiple in sorted(_MULTIPLES, reverse=True):
        if re.search(_MULTIPLES[multiple], words):
            return multiple
    return {"k": 1e3, "kc": 1e3}.get(words)


def units_in_prose(text: str) -> set[str]:
    """The stress units and multiples of cycles that a title states, as in "stresses in ksi".

    A unit after a number, as in "E = 70 GPa", belongs to that number.
    """
    units = "[kMG]?Pa|[kp]si|k(?:ilo)? ?cycles|kilozyklen|(?:thousands|millions) of cycles"
    units += "|(?:(?<=cycles in )|(?<=counts in )|(?<=lives in ))(?:thousands|millions)"
    return set(re.findall(rf"(?<!\d)(?<!\d )\b({units})\b", text, re.IGNORECASE))


def is_unit(text: str) -> bool:
    return bool(
        megapascals(text)
        or is_time_unit(text)
        or is_count_unit(text)
        or _OTHER.fullmatch(_key(text))
        or (len(text) < _LONGEST_MULTIPLE and cycle_multiple(text))
    )
