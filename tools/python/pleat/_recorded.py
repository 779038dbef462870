"""What the module keeps with a table: JSON in the table's attribute "pleat.python".

docs/pandas.md gives the layout, which later releases must go on reading.
"""

import json
from typing import Any

import numpy as np

from ._values import Values, values_of
from .errors import NewerFormatError

ATTRIBUTE = b"pleat.python"
_LAYOUT = 1


def decode(attribute: bytes) -> dict[str, Any]:
    recorded: dict[str, Any] = json.loads(attribute or "{}")
    if recorded.pop("layout", _LAYOUT) != _LAYOUT:
        raise NewerFormatError("a later release of Pleat recorded this table's dtype; upgrade")
    return recorded


def encode(recorded: dict[str, Any]) -> bytes:
    return json.dumps({"layout": _LAYOUT} | recorded, separators=(",", ":")).encode()


def describe(values: Values) -> Any:
    """The entry "dtype"; None for bytes."""
    if values.dtype == object:
        return "str" if values.text else None
    return _describe_dtype(values.dtype)


def values_described(entry: Any) -> Values:
    return values_of(str if entry == "str" else None if entry is None else _dtype_described(entry))


def _describe_dtype(dtype: np.dtype[Any]) -> Any:
    if dtype.shape:
        return [_describe_dtype(dtype.base), list(dtype.shape)]
    if dtype.fields is None or dtype.names is None:
        return dtype.str
    return {"names": list(dtype.names),
            "formats": [_describe_dtype(dtype[name]) for name in dtype.names],
            "offsets": [dtype.fields[name][1] for name in dtype.names], "itemsize": dtype.itemsize}


def _dtype_described(entry: Any) -> np.dtype[Any]:
    if isinstance(entry, list):
        entry = _dtype_described(entry[0]), tuple(entry[1])
    elif isinstance(entry, dict):
        entry = entry | {"formats": list(map(_dtype_described, entry["formats"]))}
    dtype: np.dtype[Any] = np.dtype(entry)
    return dtype
