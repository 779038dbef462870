"""One exception class for each of the engine's error codes."""


class Error(Exception):
    """The base of all that Pleat raises."""


class NotFoundError(Error, LookupError):
    """No such file or table."""


class NoColumnError(NotFoundError, KeyError):
    """A row has no such column."""

    __str__ = Exception.__str__  # KeyError would put the message in quotes.


class NotAStoreError(Error):
    """The file is something else."""


class NewerFormatError(Error):
    """A later release wrote the file."""


class DamagedError(Error):
    """A page fails its checks, or the file is cut short."""


class WrongKeyTypeError(Error, TypeError):
    """The table has keys of another type."""


class InvalidArgumentError(Error, ValueError):
    """Such as a NaN key, a negative distance, or arrays of unequal length."""


class TooLargeError(Error, ValueError):
    """A key, value, name or file is past its limit."""


class ReadOnlyError(Error):
    """A write to a store that may only be read."""


class BusyError(Error, TimeoutError):
    """The write lock did not come free."""


class StorageError(Error, OSError):
    """The operating system failed to read or write."""


class NoSpaceError(StorageError):
    """The disk is full, or a quota or file-size limit is reached."""


class StaleError(Error):
    """The store, snapshot or transaction has ended, or a table changed under its iterator."""


class ExistsError(Error, FileExistsError):
    """The file to be made is already there."""


class NoMemoryError(Error, MemoryError):
    """Memory ran out. The store is as it was."""


class JoinWarning(UserWarning):
    """A join ran, but is likely not the one that was meant."""


class FileWarning(UserWarning):
    """A file was imported, but may not have been read as was meant."""


# The numbers are those of pleat::ErrorCode.
BY_CODE: dict[int, type[Error]] = dict(enumerate(
    [NotFoundError, NotAStoreError, NewerFormatError, DamagedError, WrongKeyTypeError,
     InvalidArgumentError, TooLargeError, ReadOnlyError, BusyError, NoSpaceError, StorageError,
     StaleError, ExistsError], start=1)) | {100: NoMemoryError}
