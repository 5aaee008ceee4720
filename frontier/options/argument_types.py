"""Checking a call's arguments against the function's annotations.

The checks are lenient in the ways that users of NumPy and pandas expect: any whole number serves
as an ``int``, and any collection as a tuple or a list. Type-checking libraries are stricter.
"""

import inspect
import os
from collections import abc
from collections.abc import Callable
from functools import wraps
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from frontier.notices.errors import FrontierError

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_COLLECTIONS = (list, tuple, abc.Iterable, abc.Sequence)
_TYPES_IN_WORDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "True or False",
    Path: "a path",
    range: "a range",
    NoneType: "None",
    tuple: "a pair",
    abc.Mapping: "a dict",
    abc.Callable: "a function",
}
_LONGEST_QUOTE = 40


def _alternatives(annotation: Any) -> tuple[Any, ...]:
    return get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)


def _is_of_type(value: Any, annotation: Any) -> bool:
    return any(_is_of_one_type(value, each) for each in _alternatives(annotation))


def _is_of_one_type(value: Any, annotation: Any) -> bool:
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        # Which words are allowed is checked where they are used, with a more helpful message.
        return isinstance(value, str)
    if origin is abc.Mapping:
        return hasattr(value, "items") and all(_is_of_type(v, parts[1]) for _, v in value.items())
    if origin in _COLLECTIONS:
        if isinstance(value, str | bytes) or not _is_iterable(value):
            return False
        # Years and ages may be given as spans, such as ["1914-1918", (1939, 1945), 2020].
        item_type = int | str | tuple | list | range if parts[0] is int else parts[0]
        return all(_is_of_type(item, item_type) for item in value)
    if annotation is bool:
        return value is None or (not _is_iterable(value) and value in (False, True))
    if annotation is int:
        return isinstance(value, Integral) or _is_whole_float(value)
    expected = {float: Real, Path: os.PathLike}.get(annotation, origin or annotation)
    return isinstance(value, expected)


def _is_iterable(value: Any) -> bool:
    try:
        iter(value)
    except TypeError:
        return False
    return True


def _is_whole_float(value: Any) -> bool:
    return isinstance(value, float) and value.is_integer()


def _describe_type(annotation: Any) -> str:
    words: list[str] = []
    for each in _alternatives(annotation):
        kind = get_origin(each) or each
        if kind is Literal:
            words += map(repr, get_args(each))
        elif kind in _TYPES_IN_WORDS:
            words.append(_TYPES_IN_WORDS[kind])
        elif kind in _COLLECTIONS:
            words.append("a list")
        elif not kind.__module__.startswith("frontier.readers"):  # only the app has uploads
            words.append(f"a {kind.__name__} object")
    *earlier, last = dict.fromkeys(words)
    return f"{', '.join(earlier)} or {last}" if earlier else last


def _check_argument(function_name: str, parameter: inspect.Parameter, value: Any) -> Any:
    """Return an argument as the function should get it, or raise if its type is wrong."""
    annotation = parameter.annotation
    if annotation is parameter.empty or isinstance(annotation, str):
        return value
    if isinstance(value, abc.Iterator) and not hasattr(value, "read"):
        value = list(value)  # so that it can be read more than once
    elif getattr(value, "ndim", None) == 1:
        value = value.tolist()  # an array or a Series cannot be tested for truth, as a list can
    # Released programs could give a year as text, and a name as a number.
    if parameter.name == "until" and isinstance(value, str) and value.isdecimal():
        value = int(value)
    if parameter.name == "name" and isinstance(value, Integral):
        value = str(value)
    if not _is_of_type(value, annotation):
        given = repr(value)
        if len(given) > _LONGEST_QUOTE or "\n" in given:
            given = f"this {type(value).__name__}"
        raise FrontierError(
            f"{function_name}() cannot take {given} as `{parameter.name}`. "
            f"Give {_describe_type(annotation)}."
        )
    return int(value) if _is_whole_float(value) and int in _alternatives(annotation) else value


def checks_types(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Make a function raise a `FrontierError` that names any argument of the wrong type."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        try:
            call = signature.bind(*arguments, **options)
        except TypeError:
            return function(*arguments, **options)  # Python's own message names the function
        for name, value in call.arguments.items():
            call.arguments[name] = _check_argument(
                function.__name__, signature.parameters[name], value
            )
        return function(*call.args, **call.kwargs)

    return checked
