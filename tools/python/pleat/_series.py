"""How one column of a DataFrame lies in a stored row: as fields of fixed width, and for objects
also as bytes in the row's tail. Each form is made from the JSON that describe() gives."""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import as_array, blanks, object_array
from ._cells import from_json, to_json, zone_from_json, zone_to_json
from ._columns import import_pandas, in_zone
from .errors import InvalidArgumentError

# What an object's bytes are. A row with no record is all zeros, and so reads as None.
_NONE, _NAN, _TEXT, _BYTES, _JSON = range(5)


class Form:
    """A column of a NumPy dtype, or of times with a zone: one field."""

    has_tail = False

    def __init__(self, entry: dict[str, Any]) -> None:
        self.entry = entry
        self.fields: list[np.dtype[Any]] = [np.dtype(entry["dtype"])]

    def blanks(self) -> list[bytes]:
        return [blanks(1, field).tobytes() for field in self.fields]

    def split(self, series: Any) -> tuple[list[NDArray[Any]], Any]:
        """An array for each field, and any bytes for each row's tail."""
        return [as_array(series)], None

    def build(self, fields: list[NDArray[Any]], tails: NDArray[np.uint8],
              starts: NDArray[np.int64]) -> Any:
        """Undoes split(). `starts` says where in `tails` each row's object begins."""
        return in_zone(fields[0], self.zone())

    def zone(self) -> Any:
        return zone_from_json(self.entry["zone"]) if "zone" in self.entry else None


class NullableForm(Form):
    """Int64, Float64, boolean and the like: the number, and whether it is missing."""

    def __init__(self, entry: dict[str, Any]) -> None:
        self.entry = entry
        self._dtype = import_pandas().api.types.pandas_dtype(entry["dtype"])
        self.fields = [self._dtype.numpy_dtype, np.dtype(bool)]

    def blanks(self) -> list[bytes]:
        return [bytes(self.fields[0].itemsize), b"\1"]

    def split(self, series: Any) -> tuple[list[NDArray[Any]], Any]:
        return [series.to_numpy(self.fields[0], na_value=0), np.asarray(series.isna())], None

    def build(self, fields: list[NDArray[Any]], *_: Any) -> Any:
        return self._dtype.construct_array_type()(*fields)


class CategoryForm(Form):
    """The place of the value among the categories, or -1."""

    def __init__(self, entry: dict[str, Any]) -> None:
        self.entry = entry
        self.fields = [np.dtype("<i4")]
        pandas = import_pandas()
        categories = pandas.Index(object_array(list(map(from_json, entry["categories"]))),
                                  dtype=object, tupleize_cols=False)
        if entry["dtype"] != "object":
            categories = pandas.Index(list(categories), dtype=entry["dtype"] or None)
        self._dtype = pandas.CategoricalDtype(categories, entry["ordered"])

    def blanks(self) -> list[bytes]:
        return [np.array(-1, self.fields[0]).tobytes()]

    def split(self, series: Any) -> tuple[list[NDArray[Any]], Any]:
        return [series.array.set_categories(self._dtype.categories).codes], None

    def build(self, fields: list[NDArray[Any]], *_: Any) -> Any:
        return import_pandas().Categorical.from_codes(fields[0], dtype=self._dtype)


class ObjectForm(Form):
    """Text and other objects: what the bytes in the tail are, and how many."""

    has_tail = True

    def __init__(self, entry: dict[str, Any]) -> None:
        self.entry = entry
        self.fields = [np.dtype("u1"), np.dtype("<u4")]

    def split(self, series: Any) -> tuple[list[NDArray[Any]], Any]:
        cells = series.to_numpy(object).tolist()
        if (texts := _native.encode_texts(cells)) is not None:
            return [np.full(len(cells), _TEXT, np.uint8), np.diff(texts[1], prepend=0)], texts
        tagged = list(map(_tagged, cells))
        tails = [tail for _, tail in tagged]
        return [np.array([tag for tag, _ in tagged]), np.array(list(map(len, tails)))], tails

    def build(self, fields: list[NDArray[Any]], tails: NDArray[np.uint8],
              starts: NDArray[np.int64]) -> Any:
        tags, lengths = fields
        cells = np.full(len(tags), None, object)
        cells[tags == _NAN] = np.nan
        for tag in _TEXT, _BYTES, _JSON:
            rows = np.flatnonzero(tags == tag)
            pieces = _native.cut(tails, starts[rows], starts[rows] + lengths[rows], tag != _BYTES)
            cells[rows] = object_array(
                [from_json(json.loads(piece)) for piece in pieces] if tag == _JSON else pieces)
        if self.entry["dtype"] == "object":
            return cells
        return import_pandas().array(cells, dtype=self.entry["dtype"])


def _tagged(cell: Any) -> tuple[int, bytes]:
    if cell is None or (type(cell) is float and cell != cell):
        return _NONE if cell is None else _NAN, b""
    if isinstance(cell, bytes):
        return _BYTES, cell
    if isinstance(cell, str):
        try:
            return _TEXT, cell.encode()
        except UnicodeEncodeError:
            pass  # JSON can spell a lone surrogate.
    return _JSON, json.dumps(to_json(cell), separators=(",", ":")).encode()


def _name_of(dtype: Any) -> str | None:
    """The text from which pandas makes this dtype again, if there is any."""
    try:
        return str(dtype) if import_pandas().api.types.pandas_dtype(str(dtype)) == dtype else None
    except TypeError:
        return None


def describe(dtype: Any) -> dict[str, Any]:
    pandas = import_pandas()
    if isinstance(dtype, np.dtype) and dtype.kind in "biufcmM":
        return {"form": "fixed", "dtype": dtype.newbyteorder("<").str}
    if isinstance(dtype, pandas.DatetimeTZDtype):
        return {"form": "fixed", "dtype": dtype.base.str, "zone": zone_to_json(dtype.tz)}
    if isinstance(dtype, pandas.CategoricalDtype):
        return {"form": "category", "dtype": _name_of(dtype.categories.dtype),
                "ordered": bool(dtype.ordered), "categories": list(map(to_json, dtype.categories))}
    if _name_of(dtype) is None:
        raise InvalidArgumentError(f"the dtype {dtype} cannot be stored; convert it to another")
    nullable = (pandas.arrays.IntegerArray, pandas.arrays.FloatingArray, pandas.arrays.BooleanArray)
    is_nullable = not isinstance(dtype, np.dtype) and dtype.construct_array_type() in nullable
    return {"form": "nullable" if is_nullable else "object", "dtype": str(dtype)}


def form_of(entry: dict[str, Any]) -> Form:
    forms = {"fixed": Form, "nullable": NullableForm, "category": CategoryForm,
             "object": ObjectForm}
    return forms[entry["form"]](entry)
