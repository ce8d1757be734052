"""Lets a subclass of a curve or a diagram define each hook under either of its two names.

The library calls the underscored name. Release 0.1 had no other, so a subclass written for it may
use the public name, such as `compute_stress`, for a helper of its own. Such a method is left alone
if the class has another formula and the method cannot be the hook:

- the same class also defines the underscored hook;
- it does not take the hook's arguments;
- as the hook, it would call itself without end;
- its arguments have other names than the hook's, and its result rises where the hook's must fall;
- an argument is named for another quantity, such as an area. This is a guess, so it warns.

A method that stays the hook, although its arguments have unusual names, gives a warning too.
"""

from __future__ import annotations

import functools
import inspect
import re
import threading
import warnings
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np


class Hook(NamedTuple):
    """A hook's underscored name, and its arguments with values along which its result falls."""

    underscored: str
    trial: Mapping[str, tuple[float, ...]]


TRIAL_LIVES = (1e2, 1e4, 1e6)
TRIAL_STRESSES = (10.0, 50.0, 250.0)
TRIAL_ZEROS = (0.0, 0.0, 0.0)

_OTHER_QUANTITY = re.compile(
    r"force|moment|torque|pressure|area|diameter|thickness|width|strain|deflection|hours|history"
    r"|min(imum)?(_|$)|path|file|^ratio"
)
_USUAL_ARGUMENT = re.compile(r"[nsamx]\w?$|.*(li[fv]e|cycle|stress|sig|amp|mean|slope|value|arg)")
# For each class in use, whether the public names in each of its ancestors are helpers.
_VERDICTS: WeakKeyDictionary[type, dict[type, bool]] = WeakKeyDictionary()
_ON_TRIAL: set[tuple[type, type]] = set()
_TRIAL_LOCK = threading.RLock()


def share_hooks(cls: type, hooks: Mapping[str, Hook]) -> None:
    """Give each hook of `cls` its other name too, so that `super()` works with either."""
    for public, hook in hooks.items():
        names = {public, hook.underscored}
        author = next(each for each in cls.__mro__ if names & vars(each).keys())
        if not _wrote(author, hook.underscored):
            if author is cls or hook.underscored not in vars(author):
                setattr(cls, hook.underscored, _underscored_name(cls, author, public, hooks))
        elif not _wrote(author, public) and (author is cls or public not in vars(author)):
            setattr(cls, public, _public_name(cls, author, public, hooks))


def _is_ours(cls: type) -> bool:
    return cls.__module__.startswith("fatiguelib.")


def _wrote(cls: type, name: str) -> bool:
    """Whether the class's own body has the name, and not only a second name from `share_hooks`."""
    return name in vars(cls) and name not in vars(cls).get("_second_names", ())


def _note_second_name(cls: type, name: str) -> None:
    cls._second_names = {name, *vars(cls).get("_second_names", ())}  # type: ignore[attr-defined]


def _bound(author: type, name: str, instance: object) -> Any:
    member = vars(author)[name]
    if hasattr(member, "__get__"):
        return member.__get__(instance, type(instance))
    return member


def _underscored_name(cls: type, author: type, public: str, hooks: Mapping[str, Hook]) -> Any:
    underscored = hooks[public].underscored
    _note_second_name(cls, underscored)
    if _is_ours(author):
        return vars(author)[public]

    def formula(self: Any, *arguments: Any, **named: Any) -> Any:
        if _has_helpers(author, self, hooks):
            return getattr(super(cls, self), underscored)(*arguments, **named)
        return _bound(author, public, self)(*arguments, **named)

    return formula


def _public_name(cls: type, author: type, public: str, hooks: Mapping[str, Hook]) -> Any:
    underscored = hooks[public].underscored
    _note_second_name(cls, public)
    hidden = next(each for each in cls.__mro__ if _wrote(each, public))
    if _is_ours(hidden):
        return vars(author)[underscored]

    def formula_or_helper(self: Any, *arguments: Any, **named: Any) -> Any:
        if _has_helpers(hidden, self, hooks):
            return _bound(hidden, public, self)(*arguments, **named)
        return _bound(author, underscored, self)(*arguments, **named)

    return formula_or_helper


def _has_helpers(author: type, instance: object, hooks: Mapping[str, Hook]) -> bool:
    """Whether `author` uses the public names for helpers. One helper settles it for them all."""
    cls = type(instance)
    with _TRIAL_LOCK:
        verdicts = _VERDICTS.setdefault(cls, {})
        if author not in verdicts:
            if (cls, author) in _ON_TRIAL:
                return False
            _ON_TRIAL.add((cls, author))
            try:
                verdicts[author] = _judge(author, instance, hooks)
            finally:
                _ON_TRIAL.remove((cls, author))
        return verdicts[author]


def _judge(author: type, instance: object, hooks: Mapping[str, Hook]) -> bool:
    written = [public for public in hooks if _wrote(author, public)]
    if not _has_another_formula(type(instance), hooks):
        return False
    if any(_extends_the_hook(vars(author)[public], public) for public in written):
        return False
    return any(_is_helper(author, public, hooks[public], instance) for public in written)


def _has_another_formula(cls: type, hooks: Mapping[str, Hook]) -> bool:
    """Whether the class would have worked in release 0.1. The base class has no formula."""
    base = [each for each in cls.__mro__ if _is_ours(each) and hooks.keys() <= vars(each).keys()][
        -1
    ]
    for each in set(cls.__mro__) - {base}:
        for public, hook in hooks.items():
            if _wrote(each, public if _is_ours(each) else hook.underscored):
                return True
    return False


def _extends_the_hook(member: Any, public: str) -> bool:
    code = getattr(inspect.unwrap(member), "__code__", None)
    return code is not None and {"super", public} <= set(code.co_names)


def _is_helper(author: type, public: str, hook: Hook, instance: object) -> bool:
    member = vars(author)[public]
    if _wrote(author, hook.underscored):
        return vars(author)[hook.underscored] is not member
    if isinstance(member, property | functools.cached_property):
        return True
    method = _bound(author, public, instance)
    try:
        names = list(inspect.signature(method).bind(*hook.trial).arguments)
    except TypeError:
        return True
    except ValueError:  # compiled, without a signature
        return False
    try:
        results = _trial_results(method, hook)
        if names != list(hook.trial) and np.all(results[1:] > results[:-1]):
            return True
    except RecursionError:
        return True
    except Exception:
        pass  # a real call will show the error, if there is one
    taken = f"{author.__name__}.{public} takes {', '.join(names)}"
    remedy = (
        f"To replace the formula, name its arguments {', '.join(hook.trial)}. Otherwise rename "
        "the method."
    )
    if any(_OTHER_QUANTITY.search(name.lower()) for name in names):
        effect = "so it is treated as your own helper and does not replace the formula"
        warnings.warn(f"{taken}, {effect}. {remedy}", stacklevel=2)
        return True
    if not all(_USUAL_ARGUMENT.match(name.lower()) for name in names):
        warnings.warn(f"{taken}, and replaces the formula. Is that meant? {remedy}", stacklevel=2)
    return False


def _trial_results(method: Callable[..., Any], hook: Hook) -> np.ndarray:
    """The method's results at the trial values. A helper may take only single numbers."""
    columns = hook.trial.values()
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        try:
            return np.array(method(*map(np.array, columns)), dtype=float, ndmin=1)[[0, 1, 2]]
        except (TypeError, ValueError):
            return np.array([method(*row) for row in zip(*columns, strict=True)], dtype=float)
