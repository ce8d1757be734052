"""A column's heading and unit, and what they say that the column holds."""

import math
import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from fatiguelib.files import _vocabulary as vocab

_LONGEST_MULTIPLE = 20  # characters; a longer text is a title


def words_of(text: str) -> str:
    """Lower-case words without accents or punctuation: "ΔS_max" gives "delta s max"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])", " ", text)
    text = unicodedata.normalize("NFKD", text.replace("∆", "Δ")).casefold()
    for letter, word in (("σ", " sigma "), ("δ", " delta "), ("τ", " tau "), ("ae", "a")):
        text = text.replace(letter, word)
    plain = "".join(letter for letter in text if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


@dataclass(frozen=True)
class Column:
    position: int
    heading: str = ""  # as the file has it
    name: str = ""  # without the unit
    unit: str | None = None

    @classmethod
    def from_heading(cls, position: int, heading: str, unit: str = "") -> "Column":
        """`unit` is the cell of a row of units, if the file has one."""
        heading = " ".join(heading.split())
        name, own_unit = _split_unit(heading)
        unit = unit.strip("[]() ")
        return cls(position, heading, name, unit if unit.strip("-") else own_unit)

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else f"column {self.position}"

    @cached_property
    def words(self) -> str:
        return words_of(self.name)

    @cached_property
    def measure(self) -> str | None:
        """Which part of a cycle the column holds: "amplitude", "maximum" and so on."""
        return "amplitude" if self._is_half_range else self._named_measure

    @property
    def _is_half_range(self) -> bool:
        return self._named_measure == "range" and vocab.HALVED.search(self.name) is not None

    @cached_property
    def _named_measure(self) -> str | None:
        if self.says("principal|haupt") or vocab.CYCLES_BEYOND.search(self.heading):
            return None
        for measure, pattern in vocab.MEASURES.items():
            if self.says(pattern):
                return measure
        return None

    @property
    def logarithm_base(self) -> float | None:
        """The base, if the heading says that the values are logarithms."""
        found = re.search(
            rf"\b{vocab.LOGARITHM}(?=n?\b)", f"{self.words} {words_of(self.unit or '')}"
        )
        if found is None:
            return None
        return {"ln": math.e, "log e": math.e, "log 2": 2.0}.get(found[0], 10.0)

    @property
    def cycle_multiple(self) -> float | None:
        """The cycles in one unit, if the heading says "kilocycles" or the like."""
        return cycle_multiple(self.unit or "") or cycle_multiple(self.heading)

    @property
    def is_bare_measure(self) -> bool:
        return self.measure is not None and not self.quantity and not self.unit

    @property
    def is_plain_count(self) -> bool:
        return self.cycle_multiple is None and self.logarithm_base is None

    @property
    def unit_below(self) -> str:
        """For a message: the unit, if the heading does not show it."""
        return "" if (self.unit or "") in self.heading else f" in {self.unit}"

    @property
    def is_cumulative(self) -> bool:
        has_sign = vocab.CYCLES_BEYOND.search(self.heading) or vocab.SUM_SIGN.match(self.name)
        has_word = re.search(vocab.CUMULATIVE, f"{self.words} {words_of(self.unit or '')}")
        return bool(has_word or has_sign)

    @property
    def counts_half_cycles(self) -> bool:
        """MTS machines call them segments, and strain-life tests reversals or 2N."""
        return self.says(vocab.HALF_CYCLES) or bool(
            re.search(vocab.HALF_CYCLES, words_of(self.unit or ""))
        )

    @property
    def stem(self) -> str:
        """The words without a closing number or letter, which "N1" and "N2" have in common."""
        return re.sub(r"(?<=\w)( (no|nr))?( (\d+|[a-h]|i{1,3}|iv))+$", "", self.words)

    @property
    def quantity(self) -> str:
        """The words without the measure, which "Load max" and "Load min" have in common."""
        if self._named_measure is None:
            return self.words
        words = words_of(vocab.HALVED.sub(" ", self.name)) if self._is_half_range else self.words
        words = re.sub(rf"\w*(?:{vocab.MEASURES[self._named_measure]})\w*", " ", words)
        return " ".join(words.split())

    def says(self, pattern: str) -> bool:
        return re.search(pattern, self.words) is not None

    def holds(self, *kinds: str) -> bool:
        return not self._kinds.isdisjoint(kinds)

    @cached_property
    def _kinds(self) -> set[str]:
        if vocab.SUM_SIGN.match(self.name):  # in lower case it would be a stress
            return {"count"}
        kinds = {kind for kind, pattern in vocab.KINDS.items() if self.says(pattern)}
        if self.measure and re.search(vocab.KINDS["property"], self.quantity):  # as in "E mean"
            kinds.add("property")
        unit = self.unit or ""
        if re.search(vocab.KINDS["cycles"], unit.casefold()) or cycle_multiple(unit):
            kinds = {"cycles"} | (kinds & {"count", "life"})
        elif is_time_unit(unit) and unit != "min":
            kinds = {"time"} | (kinds & {"life"})
        elif megapascals(unit):
            kinds = {"stress"} | (kinds & {"property"})
        elif unit in vocab.TEMPERATURE_UNITS:
            kinds = {"ambient"}
        elif unit in ("mm", "μm", "um", "in") and self.words == "r":
            kinds = set()  # a radius
        elif unit in ("N", "kN") and self.says("stress|load|force"):
            kinds -= {"time"}
        if kinds & {"ratio", "property", "index", "cycles"}:
            kinds -= {"stress", "load"}
        return kinds


def preferring(columns: list[Column], *tests: Callable[[Column], object]) -> list[Column]:
    """Each test in turn narrows the columns, unless none passes it."""
    for test in tests:
        columns = [column for column in columns if test(column)] or columns
    return columns


def _split_unit(heading: str) -> tuple[str, str | None]:
    """A heading's name and its unit."""
    logarithm = vocab.LOGARITHM_OF.fullmatch(heading)
    if logarithm:  # its brackets hold no unit
        function, base, argument, rest = logarithm.groups("")
        if argument[:1].isdigit():  # "log(2Nf)" is not to the base 2
            base = base or ("10" if function.casefold() == "log" else "")
        heading = f"{function}{base} {argument}{rest}"
    for found in reversed(list(vocab.IN_BRACKETS.finditer(heading))):
        inside = (found[1] or found[2] or "").strip().removeprefix("in ")
        if _is_unit_in_brackets(inside, is_last=found.end() == len(heading)):
            name = f"{heading[: found.start()]} {heading[found.end() :]}"
            return " ".join(name.split()), inside if inside.strip("-") else None
    if megapascals(heading) or heading.casefold() in ("kn", "lbf"):
        return heading, heading
    for found in vocab.UNIT_SUFFIX.finditer(heading):
        unit = found[1]
        name = words_of(heading[: found.start()])
        is_symbol = (unit, name) in (("s", "time"), ("s", "t"), ("N", "force"), ("N", "load"))
        if is_symbol or megapascals(unit) or unit.casefold() in vocab.SUFFIX_UNITS:
            return heading[: found.start()], unit
    return heading, None


def _is_unit_in_brackets(text: str, is_last: bool) -> bool:
    """There is none in "Stress (max)" or "Load (8800)", and an unknown one in "Stress (tsi)"."""
    qualifies = vocab.QUALIFIER.fullmatch(text) or Column(0, name=text).measure
    return (is_unit(text) and text != "min") or (is_last and not qualifies)


def _key(unit: str) -> str:
    return re.sub(r"[\s^]|\*\*", "", unit).casefold().replace("²", "2")


def megapascals(unit: str | None) -> float | None:
    """The MPa in one `unit`, or None if it is no unit of stress."""
    return vocab.MEGAPASCALS.get(_key(unit or ""))


def is_time_unit(unit: str | None) -> bool:
    return unit not in (None, "S") and vocab.TIME_UNIT.fullmatch(_key(unit or "")) is not None


def seconds_in(unit: str) -> float | None:
    """The seconds in one `unit`, or None if it is no unit of time that we know."""
    for pattern, seconds in vocab.SECONDS.items():
        if re.fullmatch(pattern, _key(unit)):
            return seconds
    return None


def is_count_unit(unit: str | None) -> bool:
    return vocab.COUNT_UNIT.fullmatch(_key(unit or "")) is not None


def cycle_multiple(text: str) -> float | None:
    """The cycles in one unit, if `text` says "kilocycles", "N / 10^6" or the like."""
    words = re.sub(r"[_()\[\]×*/]|(?<![a-z])x(?= ?\d)", " ", text.casefold()).strip()
    power = re.search(r"\b(?:10\^|1e\+?)-?(\d+)\b", words)
    if power:
        return 10.0 ** int(power[1])
    for multiple in sorted(vocab.CYCLE_MULTIPLES, reverse=True):
        if re.search(vocab.CYCLE_MULTIPLES[multiple], words):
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
        or vocab.OTHER_UNIT.fullmatch(_key(text))
        or (len(text) < _LONGEST_MULTIPLE and cycle_multiple(text))
    )
