"""The left side of a join: a DataFrame, or a dict of columns. The result is of the same kind."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_array, is_frame, narrowed
from ._columns import new_frame, with_gaps
from .errors import InvalidArgumentError, NotFoundError

# A column to add: its name, its array, and which of its rows have a value.
Added = tuple[Any, Any, NDArray[np.bool_]]


def names_in(names: Any) -> list[Any]:
    """One name, or a list of them. A tuple is one name, as it is for pandas."""
    if names is None:
        return []
    return [names] if isinstance(names, tuple) or np.ndim(names) == 0 else list(names)


def column_of(frame: Any, name: Any) -> Any:
    """A column of a DataFrame, or a level of its index."""
    if name in frame.columns:
        if is_frame(column := frame[name]):
            raise InvalidArgumentError(f"several columns are called {name!r}")
        return column
    if name is not None and name in frame.index.names:
        return frame.index.get_level_values(name)
    raise NotFoundError(f"there is no column {name!r}; the columns are {list(frame.columns)}")


class Left:
    def __init__(self, left: Any) -> None:
        if not is_frame(left) and not isinstance(left, Mapping):
            raise InvalidArgumentError(
                f"expected a DataFrame or a dict of columns, not {type(left).__name__}")
        self._frame = left if is_frame(left) else None
        self._arrays = {} if is_frame(left) else {
            name: narrowed(as_array(column)) for name, column in left.items()}
        if len(set(map(len, self._arrays.values()))) > 1:
            raise InvalidArgumentError("the columns differ in length")
        self.names = list(left.keys())

    def column(self, name: Any) -> Any:
        if self._frame is not None:
            return column_of(self._frame, name)
        if name not in self._arrays:
            raise NotFoundError(f"there is no column {name!r}; the columns are {self.names}")
        return self._arrays[name]

    def joined(self, rows: NDArray[np.int64] | None, added: Sequence[Added],
               suffixes: Sequence[str | None]) -> Any:
        """These rows of the left, or all of them, with the columns added. Names that both sides
        have get that side's suffix."""
        clashes = {name for name, _, _ in added} & set(self.names)
        names = [f"{name}{suffix}" if suffix and name in clashes else name
                 for side, suffix in zip([self.names, [name for name, _, _ in added]], suffixes)
                 for name in side]
        if len(set(names)) < len(set(self.names)) + len(added):
            raise InvalidArgumentError(f"the result's columns {names} repeat a name; choose "
                                       "another suffix, or rename a column")
        if self._frame is None:
            own = [array.copy() if rows is None else array[rows] for array in self._arrays.values()]
            return dict(zip(names, own + [_masked(array, present) for _, array, present in added]))
        frame = self._frame
        # The array of a column with a NumPy dtype is a wrapper, which pandas would look through.
        own = [column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
               for _, column in frame.items()]
        own = [array.copy() if rows is None else array.take(rows) for array in own]
        new = [array if present.all() else with_gaps(array, present) for _, array, present in added]
        return new_frame(names, own + new, frame.index if rows is None else frame.index.take(rows))


def _masked(array: Any, present: NDArray[np.bool_]) -> Any:
    """Masks the rows with no value, if the dtype has no NaN, NaT or None to put there."""
    if present.all() or not isinstance(array, np.ndarray) or array.dtype.kind in "fcmMO":
        return array
    masked: Any = np.ma.array(array)  # type: ignore[no-untyped-call]
    masked[~present] = np.ma.masked
    return masked
