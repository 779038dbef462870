"""Records as the native code returns them: in columns of bytes, which have no types yet."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import object_array

# The bytes of all the strings, end to end, and the offset at which each ends.
Strings: TypeAlias = tuple[NDArray[np.uint8], NDArray[np.int64]]


def starts_of(strings: Strings) -> NDArray[np.int64]:
    starts: NDArray[np.int64] = np.concatenate([[0], strings[1]])[:-1]
    return starts


def objects_of(strings: Strings, text: bool, errors: str = "strict") -> NDArray[Any]:
    return object_array(_native.cut(strings[0], starts_of(strings), strings[1], text, errors))


class Found(NamedTuple):
    """One row for each record, and in some joins one for each query that found none."""

    query: NDArray[np.int64]
    found: NDArray[np.bool_]
    key_bytes: NDArray[np.uint8]
    second_key_bytes: NDArray[np.uint8]
    """The ends of intervals, or the y of points."""
    byte_keys: Strings
    slices: list[NDArray[np.uint8]]
    tails: Strings
    """These two are the parts of the values that were asked for with _native.Parts."""
    cells: list[Any]
    """The columns that the library read, for _row_columns."""
