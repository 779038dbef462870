"""Passes the options of Transaction.import_file() to the library, which holds all their rules."""

import os
from typing import Any, NamedTuple

from . import _native
from ._column_types import specs_of
from ._groups import encode_name, group_name
from ._keys import keys_of
from ._left import names_in
from ._paths import encode_path
from ._warnings import warn
from .errors import FileWarning


class Imported(NamedTuple):
    rows: int
    description: str
    """A line for each file, on what was inferred."""
    notes: list[str]
    """What was left out or guessed."""


def import_file(session: _native.Session, name: str, path: Any,
                options: dict[str, Any]) -> Imported:
    converters: dict[str, Any] = dict.fromkeys(["key", "end", "x", "y"], encode_name) | {
        "by": lambda names: list(map(encode_name, names_in(names))), "columns": specs_of,
        "group": group_name, "type": lambda key_type: keys_of(key_type).type}
    given = {option: converters[option](value) if option in converters and value is not None
             else value for option, value in options.items()}
    paths = [path] if isinstance(path, (str, bytes, os.PathLike)) else path
    rows, description, notes, warnings = _native.import_files(
        session, encode_name(name), list(map(encode_path, paths)), given)
    for message in warnings:
        warn(message, FileWarning)
    return Imported(rows, description, notes)
