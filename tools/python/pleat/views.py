"""Snapshots and transactions. Threads may share either, and end it at any time."""

import threading
from collections.abc import Iterable
from types import TracebackType
from typing import Any, NamedTuple

from numpy.typing import DTypeLike

from . import _native
from ._column_types import specs_of
from ._groups import decode_name, encode_name
from ._importing import Imported, import_file
from ._left import names_in
from ._loading import load_frame
from ._opening import Stored
from ._paths import AnyPath
from ._typed_loading import Filing, create_rows
from .errors import InvalidArgumentError
from .intervals import IntervalTable, IntervalWriter
from .points import PointTable, PointWriter
from .rows import Rows, RowWriter
from .table import Table, TableWriter


class Stats(NamedTuple):
    format_version: int
    commit_id: int
    records: int
    zones: int
    pages: int
    file_bytes: int
    free_bytes: int
    fill: float


class View:
    def __init__(self, session: _native.Session) -> None:
        self._session = session

    def tables(self) -> dict[str, str]:
        """Each table's name and key type."""
        stored = (Stored(self._session, decode_name(name)) for name in self._session.tables())
        return {table.name: table.keys.name for table in stored if table.keys is not None}

    def kind(self, name: str = "main") -> str | None:
        """"keys", "intervals" or "points"; None if there is no such table."""
        return Stored(self._session, name).kind


class Snapshot(View):
    """The store as one commit left it."""

    def table(self, name: str = "main", key_type: Any = None, *, dtype: DTypeLike = None) -> Table:
        """Records have their values as bytes, or as `dtype`: str, a NumPy dtype of fixed width, or
        "recorded" for the one that the table was made with. If it has one, another is an error,
        and frames and joins use it without being told."""
        return Table(Stored(self._session, name).open("keys", key_type, dtype))

    def intervals(self, name: str = "main", key_type: Any = None, *,
                  dtype: DTypeLike = None) -> IntervalTable:
        """A table of intervals. `dtype` is as for table(), but "recorded" by default."""
        return IntervalTable(Stored(self._session, name).open("intervals", key_type, dtype))

    def points(self, name: str = "main", *, dtype: DTypeLike = None) -> PointTable:
        """A table of points; otherwise as intervals()."""
        return PointTable(Stored(self._session, name).open("points", "f64", dtype))

    def rows(self, name: str = "main") -> Rows:
        """Any table as rows with named columns, whatever its kind and whoever made it."""
        stored = Stored(self._session, name)
        return Rows(stored.for_rows(), stored.rows())

    def stats(self) -> Stats:
        return Stats(*self._session.stats())

    def check(self) -> list[str]:
        """Reads every page in use, and returns what is wrong."""
        return self._session.check()

    def close(self) -> None:
        self._session.end()

    def __enter__(self) -> "Snapshot":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Transaction(View):
    """Changes that take effect together. A `with` block commits them, unless it raises."""

    def __init__(self, session: _native.Session) -> None:
        super().__init__(session)
        self._settled = False
        self._loading = threading.Lock()

    def table(self, name: str = "main", key_type: Any = None, *,
              dtype: DTypeLike = None) -> TableWriter:
        """A new table needs a key type: u64, i64, f64, time, timedelta or bytes, or the keys'
        dtype. It keeps the `dtype` of its values; see Snapshot.table()."""
        return TableWriter(Stored(self._session, name).open("keys", key_type, dtype))

    def intervals(self, name: str = "main", key_type: Any = None, *, half_open: bool | None = None,
                  dtype: DTypeLike = None) -> IntervalWriter:
        """A table of intervals. Those of a new one include their ends, unless `half_open`."""
        stored = Stored(self._session, name)
        return IntervalWriter(stored.open("intervals", key_type, dtype, half_open))

    def points(self, name: str = "main", *, sphere: bool | None = None,
               dtype: DTypeLike = None) -> PointWriter:
        """A table of points. A new one is in the plane, unless `sphere`."""
        return PointWriter(Stored(self._session, name).open("points", "f64", dtype, sphere))

    def rows(self, name: str = "main", columns: Any = None, key: str | None = None, *,
             by: Any = None, end: str | None = None, half_open: bool | None = None,
             x: str | None = None, y: str | None = None, sphere: bool | None = None) -> RowWriter:
        """Any table that exists, as rows. With `columns`, a typed table, created on first use.

        `columns` maps each name to a type: "int", "uint", "float", "float32", "decimal", "bool",
        "time", ("time", zone), "date", "duration", "text" or "bytes"; or a Python type or a dtype.
        The other arguments name the columns that the rows are filed by, as for load_frame().
        """
        stored = Stored(self._session, name)
        filing = Filing.of(key, end, x, y, names_in(by), half_open, sphere)
        if columns is not None:
            return create_rows(stored, specs_of(columns), filing)
        if filing.keys or filing.by:
            raise InvalidArgumentError("key=, by= and the like go with columns=")
        return RowWriter(stored.for_rows(), stored.rows())

    def load_frame(self, name: str, frame: Any, key: Any = None, *, by: Any = None, end: Any = None,
                   half_open: bool | None = None, x: Any = None, y: Any = None,
                   sphere: bool | None = None, index: bool = True, typed: bool = False) -> Any:
        """Adds a DataFrame's rows to a table, which keeps the names and dtypes, and returns it.

        A new table is filed by the column `key`, by the intervals from `key` to `end`, or by the
        points at `x` and `y`; and grouped by the columns `by`. With index=False it keeps neither
        the index nor the order of the rows, and saves their space.

        With typed=True a new table is a typed one, as rows() makes. A typed table, or one that was
        imported, takes each cell exactly or refuses the frame.
        """
        filing = Filing.of(key, end, x, y, names_in(by), half_open, sphere)
        with self._loading:  # A load reads what is recorded with the table, and then changes it.
            return load_frame(Stored(self._session, name), frame, filing, index, typed)

    def import_file(self, name: str, path: AnyPath | Iterable[AnyPath], **options: Any) -> Imported:
        """Reads a file, or several, into a table, as `pleat import` does.

        The options are its flags, such as key="time", by=["ticker"], typed=True, append=True,
        header=False or date_order="day-first". columns= declares types, as it does for rows().
        If a file is refused once rows have been written, the whole transaction is rolled back.
        """
        return import_file(self._session, name, path, options)

    def drop_table(self, name: str) -> bool:
        return self._session.drop_table(encode_name(name))

    def commit(self) -> None:
        self._settled = True
        self._session.commit()

    def rollback(self) -> None:
        self._settled = True
        self._session.end()

    def __enter__(self) -> "Transaction":
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None,
                 traceback: TracebackType | None) -> None:
        if kind is not None:
            self.rollback()
        elif not self._settled:
            self.commit()  # If the store was closed meanwhile, this says that the changes are lost.
