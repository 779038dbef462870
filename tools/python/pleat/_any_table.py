"""What tables of keys, of intervals and of points have in common."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import is_missing
from ._columns import Columns, PlainColumns, group_heading
from ._found import Found
from ._frames import FrameValues
from ._groups import Groups, Label, decode_name, group_name, groups_of
from ._keys import Keys
from ._row_columns import ImportedColumns, PandasColumns
from ._times import nanoseconds
from ._values import FixedValues, Values, as_bytes
from ._warnings import warn

Column: TypeAlias = Iterable[Any]
_Table = TypeVar("_Table", bound="AnyTable")

_TIMES = np.datetime64, np.timedelta64, datetime.datetime, datetime.timedelta


@dataclass(frozen=True)
class Opened:
    session: _native.Session
    name: bytes
    kind: str
    keys: Keys
    values: Values
    columns: Columns | None = None
    """Those of a DataFrame, or of Rows. With None, the table and its values decide them."""
    group: bytes | None = None
    setting: bool | None = None
    """Whether intervals are half-open, or points on the sphere. None for as the table has it."""
    column_values: Values | None = None
    """How frames and joins read the values, if not as the calls that return records do."""

    def line(self) -> _native.LineName:
        return _native.LineName(self.name, _native.TableKind.__members__[self.kind], self.keys.type,
                                self.group or b"", self.setting)


class AnyTable:
    """One group of a table; at first, the records that are in no named group."""

    _KEY_NAMES: ClassVar[tuple[str, ...]]

    def __init__(self, opened: Opened) -> None:
        self._opened = opened
        self._keys = opened.keys
        self._values = opened.values
        self._reader = _native.Reader(opened.session, opened.line())

    @property
    def key_type(self) -> str:
        return self._keys.name

    @property
    def metadata(self) -> bytes:
        return self._reader.metadata()

    @property
    def dtype(self) -> Any:
        """What values are read as: bytes, str or a NumPy dtype. None for a DataFrame's rows."""
        if isinstance(self._values, (FixedValues, FrameValues)):
            return self._values.dtype if isinstance(self._values, FixedValues) else None
        return str if self._values.text else bytes

    @property
    def columns(self) -> list[Any]:
        """The names that to_frame() and match() use."""
        return [self._columns.names[place] for place in self._columns.default_places()]

    def group(self: _Table, name: Label) -> _Table:
        """A group of this table; empty if there is none of that name."""
        return type(self)(replace(self._opened, group=self._group_name(name)))

    def groups(self) -> list[str]:
        return list(map(decode_name, self._reader.groups()))

    def __len__(self) -> int:
        """The records in this group; the table's other groups are not included."""
        return self._reader.size()

    def to_frame(self) -> Any:
        """A DataFrame of the whole table, or after group() of that group.

        Rows from load_frame() come in their first order and with their index. Others come by group
        and then by key; if the values do not hold their group, it is the first column.
        """
        groups = [] if self._opened.group is not None else [b"", *self._reader.groups()]
        places = []

        def collect(parts: _native.Parts) -> tuple[Any, ...]:
            found = self._reader.scan(groups, parts)
            places.append(found[0])
            return found

        frame = self._columns.frame(collect, as_loaded=True)
        if len(groups) > 1 and not self._columns.group_places:
            labels = np.array(list(map(decode_name, groups)), object)[places[0]]
            frame.insert(0, group_heading(frame.columns), labels)
        return frame

    def _groups_of(self, groups: Column | None) -> Groups | None:
        return None if groups is None else groups_of(groups, self._group_name)

    def _group_name(self, label: Any) -> bytes:
        # Release 1.0 named the groups of an array of times by their nanoseconds.
        if isinstance(label, _TIMES) and not is_missing(label):
            if len(numbered := self.group(str(nanoseconds(label)))) > 0:
                return numbered._opened.group or b""
        return group_name(label)

    def _join(self, options: _native.Join, probes: Sequence[Any], parts: _native.Parts,
              groups: Groups | None = None, also: Sequence[Any] = ()
              ) -> tuple[Found, list[tuple[NDArray[Any], NDArray[np.bool_]]]]:
        if groups is None and self._opened.group == b"":  # Asked for by name, so not forgotten.
            groups = Groups([b""], np.zeros(len(probes[0]), np.uint32))
        second = probes[1] if len(probes) > 1 else None
        found, numbers, messages = _native.join(self._reader, options, probes[0], second, groups,
                                                list(also), parts)
        for message in messages:
            warn(message)
        return Found(*found), numbers

    @cached_property
    def _columns(self) -> Columns:
        opened = self._opened
        if opened.columns is not None:
            return opened.columns
        values = opened.column_values or self._values
        *_, is_typed, is_text = opened.session.describe(opened.name, b"") or (False, False)
        if values.dtype == object and (is_typed or is_text):
            rows = _native.Rows(opened.session, opened.name)
            return (PandasColumns if is_typed else ImportedColumns)(self._keys, rows)
        return PlainColumns(self._keys, self._KEY_NAMES, values)


class AnyWriter(AnyTable):
    """The changes that every kind of table takes. A refused argument changes nothing."""

    def __init__(self, opened: Opened) -> None:
        super().__init__(opened)
        self._writer = _native.Writer(opened.session, opened.line())

    def clear(self) -> int:
        """Erases every record of this group, and returns their number."""
        return self._writer.clear()

    def set_metadata(self, metadata: bytes | str) -> None:
        self._writer.set_metadata(as_bytes(metadata))

    def _load(self, keys: Sequence[Column], values: Column, groups: Column | None) -> int:
        return self._writer.bulk_load(tuple(map(self._keys.many, keys)), self._values.many(values),
                                      self._groups_of(groups))
