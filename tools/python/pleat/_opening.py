"""Opens a table as what is recorded with it says, and records the dtype of a new one."""

from dataclasses import replace
from typing import Any, NoReturn

from numpy.typing import DTypeLike

from . import _native, _recorded
from ._any_table import Opened
from ._frames import FrameColumns, FrameValues
from ._groups import encode_name
from ._keys import KEYS, Keys, keys_of
from ._row_columns import RowColumns
from ._values import CheckedBytes, FixedValues, Values, values_of
from .errors import InvalidArgumentError, NotFoundError, WrongKeyTypeError

_OPENERS = {"keys": "table()", "intervals": "intervals()", "points": "points()"}


def _refuse_typed(value: Any) -> NoReturn:
    raise InvalidArgumentError("the table holds typed rows; add to it with Transaction.rows()")


class _OnlyRead(FixedValues):
    """A dtype that a text table was opened with. Its rows are CSV, whatever they are read as."""

    def one(self, value: Any) -> NoReturn:
        self.many(value)

    def many(self, values: Any) -> NoReturn:
        raise InvalidArgumentError("the table holds rows of CSV; add to it with Transaction.rows()")


class Stored:
    """A table's name in a view, and what the store has under it, if anything."""

    def __init__(self, session: _native.Session, name: str) -> None:
        self.session = session
        self.name = name
        self.kind: str | None = None
        self.keys: Keys | None = None
        self.recorded: dict[str, Any] = {}
        self.is_typed = self.is_text = False
        if (found := session.describe(encode_name(name), _recorded.ATTRIBUTE)) is not None:
            kind, key_type, attribute, self.is_typed, self.is_text = found
            self.kind = kind.name
            self.recorded = _recorded.decode(attribute)
            self.keys = KEYS[self.recorded.get("keys", key_type.name)]
            if self.is_typed and self.keys.name == "i64":
                columns = RowColumns(self.keys, self.rows())
                if columns.infos[columns.key_places[0]].type == "duration":
                    self.keys = KEYS["timedelta"]

    def rows(self) -> _native.Rows:
        return _native.Rows(self.session, encode_name(self.name))

    def for_rows(self, kind: str | None = None, setting: bool | None = None) -> Opened:
        """A table that exists, with its values as bytes."""
        if self.kind is None or self.keys is None:
            advice = "; give columns= to create it" if self.session.writable() else ""
            raise NotFoundError(f"there is no table {self.name!r}{advice}")
        return Opened(self.session, encode_name(self.name), kind or self.kind, self.keys,
                      values_of(None), setting=setting)

    def open(self, kind: str, key_type: Any, dtype: DTypeLike,
             setting: bool | None = None) -> Opened:
        """In a transaction, this creates the table if there is none."""
        if self.kind not in (None, kind):
            raise WrongKeyTypeError(f"{self.name!r} is a table of {self.kind}, not of {kind}; "
                                    f"open it with {_OPENERS[self.kind or kind]}")
        keys = self.keys if key_type is None else keys_of(key_type)
        if keys is None:
            advice = "; give a key type to create it" if self.session.writable() else ""
            raise NotFoundError(f"there is no table {self.name!r}{advice}")
        own = (self.keys or keys).name
        if self.keys not in (None, keys) and "timedelta" in (keys.name, own):
            raise WrongKeyTypeError(f"table {self.name!r} has {own} keys, not {keys.name}")
        layout = self.recorded.get("frame")
        frame = None if layout is None else self.frame_columns(keys, layout)
        column_values = None
        as_recorded = dtype is None or (isinstance(dtype, str) and dtype == "recorded")
        if as_recorded and frame is not None:
            values: Any = FrameValues(frame)
        elif as_recorded:
            values = column_values = _recorded.values_described(self.recorded.get("dtype"))
            if dtype is None and kind == "keys":  # Programs of release 1.0 count on bytes.
                values = values_of(None)
        else:
            values = values_of(dtype)
            self._check_dtype(_recorded.describe(values))
        opened = Opened(self.session, encode_name(self.name), kind, keys, values, frame,
                        setting=setting, column_values=column_values)
        if not self.session.writable():
            return opened
        if frame is None:
            self._record_dtype(opened)
        return replace(opened, values=self._guarded(values, frame))

    def frame_columns(self, keys: Keys, layout: dict[str, Any]) -> FrameColumns:
        def latest() -> Any:
            return Stored(self.session, self.name).recorded.get("frame", layout)

        return FrameColumns(keys, layout, latest if self.session.writable() else None)

    def record(self, opened: Opened, recorded: dict[str, Any]) -> None:
        _native.Writer(self.session, opened.line()).set_attribute(
            _recorded.ATTRIBUTE, _recorded.encode(recorded))
        self.recorded = recorded

    def _guarded(self, values: Values, frame: FrameColumns | None) -> Values:
        """The same values, of which only those that the table can read back are stored."""
        if self.is_text and isinstance(values, FixedValues) and "dtype" not in self.recorded:
            return _OnlyRead(values.dtype)
        if type(values) is not Values:
            return values
        if self.is_typed:
            return CheckedBytes(_refuse_typed)
        if frame is not None:
            return CheckedBytes(FrameValues(frame).check)
        # Of a dtype's values only the size matters, which the library checks.
        holds_text = self.recorded.get("dtype") == "str"
        return CheckedBytes(values_of(str).check, values.text) if holds_text else values

    def _check_dtype(self, given: Any) -> None:
        if given is None:  # Any value can be had as bytes.
            return
        if "frame" in self.recorded:
            raise InvalidArgumentError(
                f"table {self.name!r} holds the rows of a DataFrame; open it with no dtype")
        if self.is_typed:
            raise InvalidArgumentError(f"table {self.name!r} holds typed rows; open it with rows()")
        if self.recorded.get("dtype", given) != given:
            own, other = ("str" if entry == "str" else _recorded.values_described(entry).dtype
                          for entry in (self.recorded["dtype"], given))
            raise InvalidArgumentError(
                f"table {self.name!r} has values of dtype {own}, not {other}")

    def _record_dtype(self, opened: Opened) -> None:
        """Only for a new table. Nobody has said what the values of another are."""
        recorded = {"dtype": _recorded.describe(opened.values),
                    "keys": "timedelta" if opened.keys.name == "timedelta" else None}
        if self.kind is None and any(recorded.values()):
            self.record(opened, {name: entry for name, entry in recorded.items() if entry})
