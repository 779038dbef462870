"""An embedded key-value store for the records within a distance of a key.

    with pleat.open("ticks.pleat") as store:
        with store.write() as txn:
            txn.table("ticks", "i64").insert(1000, b"a")
        with store.read() as snapshot:
            print(list(snapshot.table("ticks").near(1004, 10)))
"""

from . import _native
from ._importing import Imported
from ._row_columns import ColumnInfo
from .asof import merge_asof
from .cost import Cost, CostMeter
from .errors import (BusyError, DamagedError, Error, ExistsError, FileWarning, InvalidArgumentError,
                     JoinWarning, NewerFormatError, NoColumnError, NoMemoryError, NoSpaceError,
                     NotAStoreError, NotFoundError, ReadOnlyError, StaleError, StorageError,
                     TooLargeError, WrongKeyTypeError)
from .intervals import IntervalTable, IntervalWriter
from .points import PointTable, PointWriter
from .results import (IntervalRecord, IntervalRecords, Matches, Nearest, Neighbour, PointRecord,
                      PointRecords, Range, Record, Records)
from .row import Row, RowRange
from .rows import Rows, RowWriter
from .store import Compacted, Store
from .table import Table, TableWriter
from .views import Snapshot, Stats, Transaction

__version__ = _native.version
open = Store

__all__ = [
    "BusyError", "ColumnInfo", "Compacted", "Cost", "CostMeter", "DamagedError", "Error",
    "ExistsError", "FileWarning", "Imported", "IntervalRecord", "IntervalRecords", "IntervalTable",
    "IntervalWriter", "InvalidArgumentError", "JoinWarning", "Matches", "Nearest", "Neighbour",
    "NewerFormatError", "NoColumnError", "NoMemoryError", "NoSpaceError", "NotAStoreError",
    "NotFoundError", "PointRecord", "PointRecords", "PointTable", "PointWriter", "Range",
    "ReadOnlyError", "Record", "Records", "Row", "RowRange", "RowWriter", "Rows", "Snapshot",
    "StaleError", "Stats", "StorageError", "Store", "Table", "TableWriter", "TooLargeError",
    "Transaction", "WrongKeyTypeError", "merge_asof", "open",
]
