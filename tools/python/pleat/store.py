"""A handle on one file."""

import math
import os
import threading
import time
import warnings
import weakref
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeVar

from . import _native
from ._paths import AnyPath as AnyPath
from ._paths import encode_path
from .errors import BusyError, InvalidArgumentError, StaleError
from .views import Snapshot, Transaction

_Result = TypeVar("_Result")

# The engine waits for the write lock this long at a time, so that Ctrl-C and close() get through.
_WAIT_SECONDS = 0.1


class _ThisThread(threading.local):
    """The transactions that a thread began, by file: it must not wait for one of its own."""

    def __init__(self) -> None:
        self.writes: weakref.WeakValueDictionary[object, _native.Session] = (
            weakref.WeakValueDictionary())


_this_thread = _ThisThread()


class Compacted(NamedTuple):
    bytes_before: int
    bytes_after: int
    held_by_readers: bool


def _sync_mode(sync: object) -> _native.Sync:
    name = sync if isinstance(sync, str) else "full" if sync else "none"
    if name not in _native.Sync.__members__:
        raise InvalidArgumentError(f'sync is True, False or "later", not {sync!r}')
    return _native.Sync.__members__[name]


class Store:
    """Opens a store, and creates it if it is missing. Threads may share it.

    With `sync="later"` a commit waits for no disk, and after a power cut the store is whole and no
    older than the last sync(). `sync=False` survives a killed process, but a power cut may then
    damage the store. "full" and "none" are other names for True and False.
    `write_timeout` is the seconds that write() waits for another writer; None is for ever.
    `memory_bytes` bounds the changed pages that a transaction keeps in memory.
    """

    def __init__(self, path: AnyPath, *, read_only: bool = False, create: bool = True,
                 sync: bool | Literal["full", "later", "none"] = True,
                 write_timeout: float | None = None, memory_bytes: int | None = None) -> None:
        self._timeout = math.inf if write_timeout is None else write_timeout
        if not self._timeout >= 0:
            raise InvalidArgumentError("write_timeout must not be negative or NaN")
        wait_ms = math.ceil(1000 * min(self._timeout, _WAIT_SECONDS))
        self._handle: _native.Store | None = _native.Store(
            encode_path(path), read_only, create, _sync_mode(sync), wait_ms, memory_bytes)
        self._sessions: set[weakref.ref[_native.Session]] = set()
        self._warned: set[str] = set()
        self.path = Path(os.fsdecode(path)).absolute()
        status = self.path.stat()
        self._file = status.st_dev, status.st_ino
        self.read_only = self._handle.read_only()
        self._warn()

    def read(self) -> Snapshot:
        """A snapshot of the newest commit. Never waits."""
        snapshot = Snapshot(self._track(self._open().read()))
        self._warn()
        return snapshot

    def write(self) -> Transaction:
        """Waits until no other transaction runs, in any process."""
        session = self._track(self._as_writer(_native.Store.write))
        _this_thread.writes[self._file] = session
        self._warn()
        return Transaction(session)

    def sync(self) -> None:
        """Puts every commit so far on the disk. Waits for its turn as write() does."""
        self._as_writer(_native.Store.sync)

    def compact(self) -> Compacted:
        """Repacks every table and shrinks the file. Readers go on; writers wait."""
        return Compacted(*self._as_writer(_native.Store.compact))

    def backup(self, copy: AnyPath) -> None:
        """Writes the newest commit to a new store."""
        self._open().backup(encode_path(copy))

    def close(self) -> None:
        """Ends the store's snapshots, and rolls back its transaction. May be repeated."""
        self._handle = None
        for reference in self._sessions.copy():
            if (session := reference()) is not None:
                session.end()

    @property
    def closed(self) -> bool:
        return self._handle is None

    def __enter__(self) -> "Store":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[Any, ...]:
        if not self.read_only:
            raise TypeError("only a store opened with read_only=True can be pickled")
        return partial(Store, read_only=True), (str(self.path),)

    def __repr__(self) -> str:
        return f"pleat.Store({str(self.path)!r}, read_only={self.read_only})"

    def _open(self) -> _native.Store:
        if (handle := self._handle) is None:
            raise StaleError(f"{self.path}: the store is closed")
        return handle

    def _track(self, session: _native.Session) -> _native.Session:
        # A WeakSet cannot be walked while another thread adds to it; a set can be copied.
        self._sessions.add(weakref.ref(session, self._sessions.discard))
        if self.closed:  # By another thread, too early to see this session.
            session.end()
            self._open()
        return session

    def _as_writer(self, start: Callable[[_native.Store], _Result]) -> _Result:
        if (own := _this_thread.writes.get(self._file)) and not (own.ended() or self.read_only):
            raise BusyError(f"{self.path}: this thread already has a transaction open")
        began = time.monotonic()
        while True:
            try:
                return start(self._open())
            except BusyError:
                if time.monotonic() - began >= self._timeout:
                    raise

    def _warn(self) -> None:
        for message in set(self._open().warnings()) - self._warned:
            self._warned.add(message)
            warnings.warn(message, RuntimeWarning, stacklevel=3)
