"""Paths as the native code takes them."""

import os
from typing import TypeAlias

from .errors import InvalidArgumentError

AnyPath: TypeAlias = str | bytes | os.PathLike[str]


def encode_path(path: AnyPath) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise InvalidArgumentError(f"the path {path!r} holds a NUL")
    return encoded
