"""Python's arguments in the forms that the command line and the simulator have for them."""

import json
import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

FilePath = str | os.PathLike[str]
Overrides = Mapping[str, Any] | Iterable[str] | None
"""Changes to a scenario, as `{"people.0.rate": 0.5}` or `["people.0.rate=0.5"]`."""


def listed(value: FilePath | Iterable[FilePath] | None) -> list[str]:
    """One name or several, as a list."""
    several = [value] if isinstance(value, str | os.PathLike) else value or []
    return [os.fspath(one) for one in several]


def as_numbers(value: object) -> NDArray[np.float64] | None:
    """None unless it is an array of real numbers. NumPy alone would also convert text, None and complex numbers."""
    try:
        array = np.asarray(value)
        is_real = array.dtype.kind in "biuf" or all(isinstance(item, Real) for item in array.flat)
        return array.astype(np.float64, copy=False) if is_real else None
    except (TypeError, ValueError, OverflowError):
        return None


def _plain(value: object) -> object:
    """For NumPy's numbers and arrays, and for paths."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def assignments(overrides: Overrides) -> list[str]:
    if isinstance(overrides, Mapping):
        return [f"{key}={json.dumps(value, default=_plain)}" for key, value in overrides.items()]
    return listed(overrides)


def sweeps(values: Mapping[str, Iterable[Any]] | None) -> list[str]:
    return [f"{key}={json.dumps(list(each), default=_plain)[1:-1]}" for key, each in (values or {}).items()]


def options(**values: object) -> list[str]:
    """`--name=value` for each value that is given, once for each item of a list, and `--name` for True."""
    words = []
    for name, value in values.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            each = value if isinstance(value, list) else [value]
            words += [f"{flag}={os.fspath(one) if isinstance(one, os.PathLike) else one}" for one in each]
    return words
