"""Records as the native code returns them: in columns of bytes, which have no types yet."""

from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import object_array

if TYPE_CHECKING:
    from ._keys import Keys

# The bytes of all the strings, end to end, and the offset at which each ends.
Strings: TypeAlias = tuple[NDArray[np.uint8], NDArray[np.int64]]


def starts_of(strings: Strings) -> NDArray[np.int64]:
    starts: NDArray[np.int64] = np.concatenate([[0], strings[1]])[:-1]
    return starts


def objects_of(strings: Strings, text: bool) -> NDArray[Any]:
    return object_array(_native.cut(strings[0], starts_of(strings), strings[1], text))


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

    def keys(self, keys: "Keys", second: bool = False) -> NDArray[Any]:
        if keys.dtype == object:
            array = np.full(len(self.found), None, object)
            array[self.found] = objects_of(self.byte_keys, text=False)
            return array
        array = (self.second_key_bytes if second else self.key_bytes).view(keys.dtype)
        if keys.dtype.kind == "m":  # The library knows these only as integers.
            array[~self.found] = None
        return array
