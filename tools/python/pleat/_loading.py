"""Puts a DataFrame into a table, new or not."""

import datetime
from typing import Any

import numpy as np

from ._any_table import AnyWriter, Opened
from ._arrays import is_frame
from ._cells import to_json
from ._columns import import_pandas
from ._frames import FrameColumns, FrameValues
from ._groups import encode_name, groups_of_columns
from ._keys import KEYS, Keys, keys_of
from ._opening import Stored
from ._series import describe
from ._typed_loading import Filing, load_typed_frame
from .errors import InvalidArgumentError, NotFoundError
from .intervals import IntervalWriter
from .points import PointWriter
from .table import TableWriter

_WRITERS: dict[str, type[AnyWriter]] = {"keys": TableWriter, "intervals": IntervalWriter,
                                        "points": PointWriter}


def keys_for(column: Any) -> Keys:
    """The key type that holds a column of a DataFrame."""
    dtype = getattr(column.dtype, "categories", column).dtype
    if dtype.kind != "O":
        return keys_of(dtype)
    first = next(iter(column), 0)
    for kinds, name in [((str, bytes), "bytes"), (datetime.date, "time"),
                        (datetime.timedelta, "timedelta")]:
        if isinstance(first, kinds):  # type: ignore[arg-type]
            return KEYS[name]
    return KEYS["i64" if all(isinstance(key, (int, np.integer)) for key in column) else "f64"]


def _is_numbering(index: Any) -> bool:
    """Whether the index is no more than rising numbers, which the rows' numbers can stand for."""
    return bool(index.names == [None] and index.dtype == np.int64 and index.is_unique
                and index.is_monotonic_increasing)


def _levels(frame: Any) -> list[Any]:
    return [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]


def _entry(name: Any, column: Any) -> dict[str, Any]:
    try:
        return {"name": to_json(name)} | describe(column.dtype)
    except InvalidArgumentError as error:
        raise InvalidArgumentError(f"column {name!r}: {error}") from None


def _new_layout(frame: Any, keys: list[Any], by: list[Any], keep_index: bool) -> dict[str, Any]:
    levels = _levels(frame) if keep_index and not _is_numbering(frame.index) else []
    names = [*frame.columns, *(level.name for level in levels)]
    for name in keys + by:
        if name not in names:
            raise NotFoundError(f"there is no column {name!r}; the columns are {names}")
    layout = {"columns": [_entry(name, column) for name, column in frame.items()],
              "columns_names": list(map(to_json, frame.columns.names)),
              "index": [_entry(level.name, level) for level in levels],
              "keys": list(map(names.index, keys)), "groups": list(map(names.index, by))}
    if frequency := keep_index and getattr(frame.index, "freqstr", None):
        layout["frequency"] = frequency
    return layout | {"next_row": 0} if keep_index else layout


def _series_for(columns: FrameColumns, frame: Any) -> list[Any]:
    """The frame's columns and levels, in the table's order."""
    own = [columns.names[place] for place in columns.default_places()]
    if set(own) != set(frame.columns):
        raise InvalidArgumentError(f"the table has the columns {own}, not {list(frame.columns)}")
    level_names = columns.names[len(own):]
    if "next_row" in columns.layout and not (
            frame.index.names == level_names if level_names else _is_numbering(frame.index)):
        raise InvalidArgumentError(
            f"the table's index is {level_names or 'the numbers of its rows'}, and this frame's is "
            "not; give it such an index, as reset_index() or set_index() do")
    return [frame[name] for name in own] + (_levels(frame) if level_names else [])


def _widened(entry: dict[str, Any], name: Any, column: Any) -> dict[str, Any]:
    """The entry of a table's column that also takes this one. Only categories are added."""
    given = _entry(name, column)
    if given["form"] == entry["form"] == "category" and not (entry["ordered"] or given["ordered"]):
        known = set(map(repr, entry["categories"]))
        more = [category for category in given["categories"] if repr(category) not in known]
        given["categories"] = entry["categories"] + more
        entry = entry | {"categories": given["categories"]}
    if given | {"name": None} != entry | {"name": None}:
        own = "category" if entry["form"] == "category" else entry["dtype"]
        own = np.dtype(own) if entry["form"] == "fixed" else own
        zone = f" in the zone {entry['zone']}" if "zone" in entry else ""
        raise InvalidArgumentError(
            f"column {name!r} has the dtype {column.dtype}, which is not the table's {own}{zone}")
    return entry


def _row_numbers(frame: Any, layout: dict[str, Any]) -> Any:
    """A plain index is kept, unless it would repeat the numbers of rows that are there."""
    first = layout["next_row"]
    if not layout["index"] and len(frame) > 0 and (first == 0 or frame.index[0] >= first):
        return frame.index
    return import_pandas().RangeIndex(first, first + len(frame))


def load_frame(stored: Stored, frame: Any, filing: Filing, keep_index: bool,
               typed: bool) -> AnyWriter:
    if not is_frame(frame):
        raise InvalidArgumentError(f"expected a DataFrame, not {type(frame).__name__}")
    if not frame.columns.is_unique:
        raise InvalidArgumentError("several columns have one name; rename them")
    if typed and stored.kind is not None and not stored.is_typed:
        raise InvalidArgumentError(f"table {stored.name!r} is not a typed table; leave typed= out "
                                   "to add to it, or choose another name")
    if not (typed or stored.is_typed or (stored.is_text and "frame" not in stored.recorded)):
        return _load_fixed_rows(stored, frame, filing, keep_index)
    load_typed_frame(stored, frame, filing, keep_index)
    loaded = Stored(stored.session, stored.name)
    kind = loaded.kind or "keys"
    return _WRITERS[kind](loaded.open(kind, None, None))


def _load_fixed_rows(stored: Stored, frame: Any, filing: Filing, keep_index: bool) -> AnyWriter:
    kind, key_names, by, setting = filing
    if stored.kind is not None and "frame" not in stored.recorded:
        raise InvalidArgumentError(f"table {stored.name!r} does not hold the rows of a DataFrame; "
                                   "drop it, or choose another name")
    if stored.kind is None and kind is None:
        raise InvalidArgumentError("a new table needs key=, or x= and y=")
    layout = stored.recorded.get("frame") or _new_layout(frame, key_names, by, keep_index)
    columns = FrameColumns(stored.keys or KEYS["f64"], layout)
    for given, places in (key_names, columns.key_places), (by, columns.group_places):
        if given and given != (own := [columns.names[place] for place in places]):
            raise InvalidArgumentError(f"table {stored.name!r} is filed by {own}, not by {given}")

    series = _series_for(columns, frame)
    entries = list(map(_widened, layout["columns"] + layout["index"], columns.names, series))
    layout = layout | {"columns": entries[:frame.shape[1]], "index": entries[frame.shape[1]:]}
    if "next_row" in layout:
        series.append(_row_numbers(frame, layout))
        if len(frame) > 0:
            layout["next_row"] = int(series[-1][-1]) + 1
    keys = stored.keys or (KEYS["f64"] if kind == "points" else keys_for(series[layout["keys"][0]]))
    columns = stored.frame_columns(keys, layout)
    key_columns = tuple(keys.many(series[place]) for place in columns.key_places)
    groups = [series[place] for place in columns.group_places]
    arguments = key_columns, columns.rows(series), groups_of_columns(groups) if groups else None

    kind = kind or stored.kind or "keys"
    opened = Opened(stored.session, encode_name(stored.name), kind, keys, FrameValues(columns),
                    columns, setting=setting)
    table = _WRITERS[kind](opened)
    # The library checks each row against what is recorded, so that comes first.
    before = stored.recorded
    try:
        stored.record(opened, {"frame": layout, "keys": keys.name})
        table._writer.bulk_load(*arguments)
    except ValueError:  # Refused, so nothing changes.
        if stored.kind is None:
            stored.session.drop_table(opened.name)
        else:
            stored.record(opened, before)
        raise
    return table
