"""Takes columns as they come, from lists, NumPy or pandas, before any element is converted."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InvalidArgumentError


def is_frame(value: object) -> bool:
    """Does not import pandas: whoever holds a DataFrame has done so."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def is_missing(value: Any) -> bool:
    """Whether it is None, NaN, NaT or pandas' NA."""
    if value is None or value is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return not hasattr(value, "__len__") and bool(value != value)


def object_array(items: list[Any]) -> NDArray[Any]:
    """One element for each item, even if the items are tuples or arrays."""
    try:
        return np.fromiter(items, object, len(items))
    except ValueError:  # NumPy before 1.23 has no such call for objects.
        array = np.empty(len(items), object)
        for place, item in enumerate(items):
            array[place] = item
        return array


def refuse_masked(items: Any) -> None:
    # The mask of a structured array is structured too, so it is read as bytes.
    if isinstance(items, np.ma.MaskedArray) and b"\1" in np.asarray(items.mask).tobytes():
        raise InvalidArgumentError("the array has masked elements; fill them or leave them out")


def as_array(items: Any) -> NDArray[Any]:
    """An array of the same elements. Those of a list stay objects: NumPy would look for one type
    for all of them, and round large integers to get it."""
    if is_frame(items) or (hasattr(items, "columns") and not hasattr(items, "dtype")):
        raise InvalidArgumentError("expected one column, not a whole frame; to store a DataFrame, "
                                   "use Transaction.load_frame()")
    if not hasattr(items, "dtype"):
        if hasattr(items, "__array__") or isinstance(items, memoryview):
            return np.asarray(items)
        return object_array(list(items))
    refuse_masked(items)
    dtype = items.dtype
    if isinstance(dtype, np.dtype) or not hasattr(items, "isna"):
        return np.asarray(items)
    # What remains is a column with one of pandas' own dtypes.
    if getattr(dtype, "tz", None) is not None:
        return np.asarray(items, dtype.base)  # In UTC.
    if items.isna().any():
        return object_array(list(items))
    return np.asarray(items, getattr(dtype, "numpy_dtype", None))


def narrowed(array: NDArray[Any]) -> NDArray[Any]:
    """An array of objects that are all floats, or all ints of 64 bits, as one of that dtype."""
    if array.dtype != object or array.ndim != 1:
        return array
    items = array.tolist()
    types = set(map(type, items))
    if types == {float} or (types == {int} and -2**63 <= min(items) and max(items) < 2**63):
        return np.array(items)
    return array


def as_column(items: Any) -> NDArray[Any]:
    array = as_array(items)
    if array.ndim != 1:
        raise InvalidArgumentError(f"expected an array of one dimension, not {array.ndim}")
    return array


def blanks(count: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    """An array of what stands for no match: NaN, NaT or None where the dtype has one, else 0."""
    blank = np.zeros(count, dtype)
    if dtype.base.names:
        for name in dtype.base.names:
            blank[name] = blanks(1, dtype.base[name])
    elif dtype.base.kind in "fcmMO":
        blank[...] = None
    return blank
