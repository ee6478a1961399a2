"""Argument checks shared by the whole library. Each raises a ValueError that names the cause."""

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Seed = int | np.random.Generator | None


def finite(name: str, value: Any) -> float:
    """Return `value` as a float, if it is one finite real number."""
    if isinstance(value, np.ndarray | np.generic) and value.ndim == 0 and value.dtype.kind in "iuf":
        value = value.item()
    if isinstance(value, bool | np.timedelta64) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a single number, not {value!r}")
    if not np.isfinite(float(value)):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def positive(name: str, value: Any) -> float:
    """Return `value` as a float, if it is finite and above zero."""
    number = finite(name, value)
    if number <= 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return number


def whole(name: str, value: Any, minimum: int = 1) -> int:
    """Return `value` as an int, if it is a whole number of at least `minimum`."""
    number = finite(name, value)
    if number != int(number) or number < minimum:
        raise ValueError(f"{name} must be a whole number of at least {minimum}, not {value}")
    return int(number)


def confidence_level(confidence: Any) -> float:
    """Return `confidence` as a float, if it lies strictly between 0 and 1."""
    level = finite("confidence", confidence)
    if not 0 < level < 1:
        raise ValueError(
            f"confidence must lie strictly between 0 and 1 (0.95 for 95%), not {confidence}"
        )
    return level


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    """Return `value`, if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def refuse_where(bad: NDArray[np.bool_], name: str, values: NDArray[Any], remedy: str) -> None:
    """Raise for the first entry of `values` at which `bad` is true."""
    if bad.any():
        index = tuple(np.argwhere(bad)[0].tolist())
        place = f"{name}[{', '.join(map(str, index))}]" if index else name
        row = f" (row {index[0]}, counting from 0)" if len(index) == 1 else ""
        raise ValueError(f"{place} is {values[index]}{row}: {remedy}")


def numbers(name: str, values: ArrayLike) -> Floats:
    """Return `values` as a float array of the same shape, if none is NaN or missing."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries: remove them or fill them in")
    try:
        raw = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be an array of numbers with rows of one length") from error
    # NumPy would turn dates into counts of an arbitrary tick and drop imaginary parts.
    if raw.dtype.kind in "mMc":
        raise ValueError(f"{name} must hold plain real numbers in one unit, not {raw.dtype}")
    try:
        array = raw.astype(float, copy=False)
    except (TypeError, ValueError):
        unreadable = np.vectorize(_is_not_a_number, otypes=[bool])(raw)
        refuse_where(unreadable, name, raw, "it must be a number")
        raise
    refuse_where(np.isnan(array), name, array, "a NaN or missing value cannot be used")
    return array


def _is_not_a_number(value: Any) -> bool:
    try:
        float(value)
    except (TypeError, ValueError):
        return True
    return False


def times(name: str, values: ArrayLike) -> Floats:
    """Return times at which to evaluate something: any shape, from 0 to infinity."""
    array = numbers(name, values)
    refuse_where(array < 0, name, array, "a time cannot be negative")
    return array


def sample(name: str, values: ArrayLike, *, allow_empty: bool = False) -> Floats:
    """Return observed durations: one-dimensional, finite and not negative."""
    array = times(name, values)
    if array.ndim != 1:
        raise ValueError(f"{name} must be a flat list of durations, but has shape {array.shape}")
    if array.size == 0 and not allow_empty:
        raise ValueError(f"{name} is empty: at least one duration is needed")
    refuse_where(np.isinf(array), name, array, "an observed duration must be finite")
    return array
