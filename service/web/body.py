"""A request's body as it arrives: unpacked, held to its limit, and digested."""

import hashlib
import zlib
from collections.abc import Iterator

from flask import g, request

from riskmath.errors import quote
from service.problems import Refusal
from service.settings import Settings, variable

_PIECE_BYTES = 128 << 10
_GZIP = 16 + zlib.MAX_WBITS


class Unpacker:
    def __init__(self, settings: Settings) -> None:
        """Refuse what the headers already show to be unusable."""
        encoding = request.headers.get("Content-Encoding", "identity")
        if encoding.lower() not in ("identity", "gzip", "x-gzip"):
            detail = f"Found the Content-Encoding {quote(encoding)}. Send the body uncompressed, or as gzip."
            raise Refusal(415, detail, headers={"Accept-Encoding": "gzip"})
        self._limit = settings.max_body_bytes
        self._check(request.content_length or 0, "is larger than")
        self._gzip = None if encoding.lower() == "identity" else zlib.decompressobj(_GZIP)
        self._sent = self._unpacked = 0
        self._digest = hashlib.sha256()

    def feed(self, chunk: bytes) -> Iterator[bytes]:
        """Yield what a chunk adds to the body. A chunked body states no length, so this is what limits it."""
        self._sent += len(chunk)
        self._check(self._sent, "is larger than")
        for piece in self._unpack(chunk):
            self._unpacked += len(piece)
            self._check(self._unpacked, "unpacks to more than")
            self._digest.update(piece)
            yield piece

    def finish(self) -> None:
        if self._gzip and not self._gzip.eof:
            raise Refusal(400, "The body is sent as gzip, but its packed data breaks off before the end.")
        g.digest = f"sha256={self._digest.hexdigest()}"

    def _unpack(self, chunk: bytes) -> Iterator[bytes]:
        if not self._gzip:
            yield chunk
            return
        piece = b""
        # A full piece may have more behind it, although all of the chunk has been taken in.
        while chunk or (len(piece) == _PIECE_BYTES and not self._gzip.eof):
            if self._gzip.eof:  # Files that were packed apart and then joined are one gzip file.
                self._gzip = zlib.decompressobj(_GZIP)
            try:
                piece = self._gzip.decompress(chunk, _PIECE_BYTES)
            except zlib.error as error:
                raise Refusal(400, "The body is sent as gzip, but is not gzip, or is damaged.") from error
            chunk = self._gzip.unused_data if self._gzip.eof else self._gzip.unconsumed_tail
            yield piece

    def _check(self, size: int, is_over: str) -> None:
        if size > self._limit:
            raise Refusal(413, f"The body {is_over} the limit of {self._limit:,} bytes ({variable('max_body_bytes')}).")
