"""Makes typed tables, and puts a DataFrame into a typed table or a text table."""

from typing import Any, NamedTuple

from . import _native
from ._column_types import Spec, spec_of_series
from ._groups import encode_name
from ._opening import Stored
from ._row_input import RowInput, columns_of_frame
from .errors import InvalidArgumentError
from .rows import RowWriter


class Filing(NamedTuple):
    """The columns that a table is filed by, as the user gave them."""

    kind: str | None
    """None if no key was given."""
    keys: list[Any]
    by: list[Any]
    setting: bool | None
    """Whether intervals are half-open, or points on the sphere."""

    @classmethod
    def of(cls, key: Any, end: Any, x: Any, y: Any, by: list[Any], half_open: bool | None,
           sphere: bool | None) -> "Filing":
        names = [column for column in (key, end, x, y) if column is not None]
        kind = "points" if x is not None else "intervals" if end is not None else "keys"
        needed = {"keys": [key], "intervals": [key, end], "points": [x, y]}[kind]
        if names and names != needed:
            raise InvalidArgumentError("give key=, or key= and end=, or x= and y=")
        if (half_open and end is None) or (sphere and x is None):
            raise InvalidArgumentError("half_open= goes with end=, and sphere= with x= and y=")
        return cls(kind if names else None, names, by, sphere if kind == "points" else half_open)


def create_rows(stored: Stored, specs: list[Spec], filing: Filing) -> RowWriter:
    """Opens the table instead, if it has these columns."""
    if filing.kind is None:
        raise InvalidArgumentError("a new table needs key=, or x= and y=")
    keys = [encode_name(str(name)) for name in filing.keys] + [b""] * (2 - len(filing.keys))
    are_points = filing.kind == "points"
    setting = filing.setting
    if setting is None and stored.kind == filing.kind:
        setting = _native.Reader(stored.session, stored.for_rows().line()).setting()
    rows = _native.create_rows(stored.session, encode_name(stored.name), specs,
                               [b"", b"", *keys] if are_points else [*keys, b"", b""],
                               [encode_name(str(name)) for name in filing.by],
                               bool(setting) and not are_points, bool(setting) and are_points)
    return RowWriter(Stored(stored.session, stored.name).for_rows(), rows)


def load_typed_frame(stored: Stored, frame: Any, filing: Filing, with_index: bool) -> None:
    columns = columns_of_frame(frame, with_index)
    if stored.kind is None:
        specs = [spec_of_series(name, column) for name, column in columns.items()]
        rows = create_rows(stored, specs, filing)
    else:
        rows = RowWriter(stored.for_rows(filing.kind, filing.setting), stored.rows())
    table = rows._columns()
    for given, places in (filing.keys, table.key_places), (filing.by, table.group_places):
        own = [table.names[place] for place in places]
        if given and list(map(str, given)) != own and given != list(places):
            raise InvalidArgumentError(f"table {stored.name!r} is filed by {own}, not by {given}")
    try:
        rows._append(RowInput(table).of_columns(columns))
    except ValueError:  # Refused, so nothing changes.
        if stored.kind is None:
            stored.session.drop_table(encode_name(stored.name))
        raise
