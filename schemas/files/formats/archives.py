"""Packed files, held to the limit on bodies by what they unpack to."""

import gzip
import io
import zlib
from dataclasses import dataclass
from zipfile import BadZipFile, ZipFile

from schemas.files.options import FileError

_DAMAGED = "The file is packed, and is damaged or has a password."


class TooLargeError(FileError):
    pass


@dataclass
class Allowance:
    """The bytes by which a request's files may still grow as they are unpacked."""

    left: int

    def spend(self, size: int) -> None:
        self.left -= max(size, 0)
        if self.left < 0:
            raise TooLargeError("Unpacked, the request's files are larger than the limit")


def gunzip(data: bytes, allowance: Allowance) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(data)).read(allowance.left + len(data) + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise FileError(_DAMAGED) from error
    allowance.spend(len(unpacked) - len(data))
    return unpacked


def open_zip(data: bytes, allowance: Allowance) -> ZipFile:
    """The sizes in a zip's index may lie. Python stops at them and then finds the checksum wrong, so it goes first."""
    try:
        archive = ZipFile(io.BytesIO(data))
        allowance.spend(sum(member.file_size for member in archive.infolist()) - len(data))
        is_sound = archive.testzip() is None
    except TooLargeError:
        raise
    except (BadZipFile, OSError, EOFError, RuntimeError, ValueError, zlib.error) as error:
        raise FileError(_DAMAGED) from error
    if not is_sound:
        raise FileError(_DAMAGED)
    return archive


def only_member(archive: ZipFile) -> bytes:
    names = [name for name in archive.namelist() if not name.endswith("/") and not name.startswith("__MACOSX/")]
    if len(names) != 1:
        raise FileError(f"The file is a zip of {len(names)} files. Send an xlsx workbook, or a zip of one file.")
    return archive.read(names[0])
