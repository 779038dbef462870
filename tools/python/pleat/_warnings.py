"""Warnings that point at the caller's own line."""

import sys
import warnings

from .errors import JoinWarning


def warn(message: str, category: type[Warning] = JoinWarning) -> None:
    """Points the warning at the first caller outside the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
