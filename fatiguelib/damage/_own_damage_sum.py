"""Miner's rule had no damage sum in release 0.1, so a subclass of that time may apply its own."""

import dis
import inspect

_NAME = "damage_sum"
_RESULTS = {"life", "damage", "path", "remaining_life"}


def respect_own_damage_sum(cls: type) -> None:
    """If a subclass of `Miner` defines `damage_sum` and applies it, do not apply it again."""
    codes = [each.__code__ for each in vars(cls).values() if inspect.isfunction(each)]
    codes = [code for code in codes if _NAME in code.co_names]
    steps = [step for code in codes for step in dis.get_instructions(code)]
    is_assigned = any((step.opname, step.argval) == ("STORE_ATTR", _NAME) for step in steps)
    is_declared = _NAME in vars(cls) or _NAME in inspect.get_annotations(cls)
    is_applied = any(_RESULTS & {code.co_name, *code.co_names} for code in codes)
    if is_assigned:  # a frozen field would refuse it
        cls.__setattr__ = object.__setattr__  # type: ignore[method-assign, assignment]
    if is_assigned or (is_declared and is_applied):
        cls._life_factor = 1.0  # type: ignore[attr-defined]
        cls._applies_own_sum = True  # type: ignore[attr-defined]
