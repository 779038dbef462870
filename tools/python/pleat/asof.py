"""pandas.merge_asof, for a stored table and for rows in any order."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._arrays import is_frame
from ._columns import import_pandas
from ._groups import groups_of_columns
from ._join import Join, zones_of
from ._keys import Delta
from ._left import Added, Left, column_of, names_in
from ._loading import keys_for
from ._options import Direction, new_join
from .errors import InvalidArgumentError
from .store import Store
from .table import Table


def merge_asof(left: Any, table: Any, on: Any = None, *, left_on: Any = None, right_on: Any = None,
               left_index: bool = False, right_index: bool = False, by: Any = None,
               left_by: Any = None, right_by: Any = None,
               suffixes: Sequence[str | None] = ("_x", "_y"), tolerance: Delta | None = None,
               allow_exact_matches: bool = True, direction: Direction = "backward") -> Any:
    """Adds to each row of `left` the columns of the nearest row of `table`, a Table or a DataFrame.

    The arguments are those of pandas.merge_asof. Neither side needs to be sorted, the result has
    left's order and index, and a row of left with no key is kept unmatched. A stored table is
    searched by its own key and groups. Table.match() has more options.
    """
    if on is not None and ((left_on, right_on) != (None, None) or left_index or right_index):
        raise InvalidArgumentError("on= takes the place of left_on=, right_on= and the indexes")
    if by is not None and (left_by is not None or right_by is not None):
        raise InvalidArgumentError("by= takes the place of left_by= and right_by=")
    if right_by is not None and len(names_in(left_by)) != len(names_in(right_by)):
        raise InvalidArgumentError("left_by= and right_by= must name as many columns")
    if isinstance(suffixes, str) or len(suffixes) != 2:
        raise InvalidArgumentError(f"suffixes= is a pair, not {suffixes!r}")
    left, table = (side.to_frame() if _is_series(side) else side for side in (left, table))
    if not is_frame(table) and not isinstance(table, Table):
        raise InvalidArgumentError(f"expected a DataFrame or a table of keys, not "
                                   f"{type(table).__name__}; other tables have match()")
    source = Left(left)
    left_on, right_on = (_one_name(on if name is None else name) for name in (left_on, right_on))
    left_by = names_in(by if left_by is None else left_by)
    options = new_join(direction, exact=allow_exact_matches, how="left")

    def run(stored: Table, places: Sequence[int], zones: _native.Zones,
            stored_by: list[Any] | None = None) -> list[Added]:
        stored._set_reach(options, tolerance, epoch_power=stored._columns.epoch_power)
        join = Join(stored, source, options)
        join.probe_with([left.index if left_index else source.column(left_on)])
        options.table_zones = zones
        join.group_by(left_by, stored_by)
        return join.run(places)[1]

    def joined(added: list[Added], right_key: Any) -> Any:
        merged = source.joined(None, added, suffixes)
        gapped = [name for name, _, found in added if name not in source.names and not found.all()]
        if left_index and right_key is not None:
            name = left.index.name if left_by else right_key
            _show_key(merged, name, left.index, len(left_by), gapped)
        elif right_index and not left_index and is_frame(left):
            _show_key(merged, left_on, source.column(left_on), len(left_by), gapped)
        return merged

    if isinstance(table, Table):
        columns = table._columns
        key = columns.names[columns.key_places[0]]
        # `on` may name a column that only left has, as it must for a table of plain values.
        names_a_column = on is None or (columns.has_own_names and right_on in columns.names)
        if names_a_column and right_on not in (None, key):
            raise InvalidArgumentError(f"the table's key is {key!r}, not {right_on!r}")
        left_on = key if left_on is None else left_on
        drops_key = not columns.has_own_names or (key == left_on and not left_index)
        places = [place for place in table._selected(None, left_by)
                  if not (drops_key and place in columns.key_places)]
        added = run(table, places, columns.zones, names_in(right_by))
        return joined(added, key if columns.has_own_names and not right_index else None)

    if (left_on is None and not left_index) or (right_on is None and not right_index):
        raise InvalidArgumentError("name the key of each side, with on= for both")
    right_by = left_by if right_by is None else names_in(right_by)
    keys = table.index if right_index else column_of(table, right_on)
    with _row_numbers_by(keys, [column_of(table, name) for name in right_by]) as numbered:
        [(_, rows, found)] = run(numbered, [1], zones_of(keys))
    shared = [name for name, other in zip([right_on, *right_by], [left_on, *left_by])
              if name == other]
    added = [(name, _taken(column, rows, found), found) for name, column in table.items()
             if name not in shared]
    return joined(added, None if right_index else right_on)


def _show_key(merged: Any, name: Any, keys: Any, place: int, gapped: list[Any]) -> None:
    """Puts the left's keys into the result as pandas does when just one side's key is its index.

    They replace the column of this name if it is among `gapped`: the right's own columns, when some
    row has no match. If the result has nothing of this name, they become a new column at `place`.
    """
    if name is not None and name in merged.columns:
        if name in gapped:
            merged[name] = keys.array.copy()
    elif name is None or name not in merged.index.names:
        merged.insert(place, name or f"key_{place}", keys.array.copy())


def _is_series(side: Any) -> bool:
    return hasattr(side, "to_frame") and hasattr(side, "index") and not is_frame(side)


def _one_name(names: Any) -> Any:
    if len(listed := names_in(names)) > 1:
        raise InvalidArgumentError(f"an as-of join has one key, not {listed}")
    return listed[0] if listed else None


@contextmanager
def _row_numbers_by(keys: Any, labels: list[Any]) -> Iterator[Table]:
    """A temporary table of a frame's row numbers. The columns stay where they are."""
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder, "right"), sync=False) as store:
        with store.write() as txn:
            table = txn.table("rows", keys_for(keys).name, dtype=np.int64)
            table._writer.bulk_load((table._keys.many(keys),), np.arange(len(keys)),
                                    groups_of_columns(labels) if labels else None)
        yield store.read().table("rows")


def _taken(column: Any, rows: Any, found: Any) -> Any:
    """The column's element for each row, with any that is missing left for Left.joined()."""
    if not isinstance(column.dtype, np.dtype):
        return column.array.take(np.where(found, rows, -1), allow_fill=True)
    array = column.to_numpy()
    if array.dtype.kind in "fcmMO":
        return import_pandas().api.extensions.take(array, np.where(found, rows, -1),
                                                   allow_fill=True)
    return array[rows] if len(array) > 0 else np.zeros(len(rows), array.dtype)
