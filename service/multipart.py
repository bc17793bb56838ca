"""`multipart/form-data`, taken apart and put together in memory. Nothing is spooled to disk."""

import hashlib
import re
from collections.abc import Sequence

from werkzeug.datastructures import Headers
from werkzeug.http import parse_options_header
from werkzeug.sansio import multipart

from schemas.files.parts import FormPart
from service.problems import Refusal

MULTIPART = "multipart/form-data"
MOST_PARTS = 5000

_LONGEST_HEAD = 8192
_HEAD = re.compile(rb"[ \t]*(\r?\n)(?:[^\r\n]+\r?\n)*\r?\n")
"""The end of a boundary's line, a part's headers, and the empty line after them."""
_DISPOSITION = re.compile(rb"^content-disposition:(.*)", re.IGNORECASE | re.MULTILINE)


def split_parts(body: bytes, content_type: str) -> list[FormPart]:
    """Cut the body at its boundaries (RFC 2046). Werkzeug's decoder took longer over that than Arrow over the files."""
    boundary = parse_options_header(content_type)[1].get("boundary", "")
    opening = b"--" + boundary.encode(errors="replace")
    parts: list[FormPart] = []
    at = body.find(opening) if boundary else -1
    while at >= 0 and not body.startswith(b"--", at := at + len(opening)):
        if len(parts) == MOST_PARTS:
            raise Refusal(413, f"The body has more than {MOST_PARTS:,} parts.")
        head = _HEAD.match(body, at, at + _LONGEST_HEAD)
        end = body.find(head[1] + opening, head.end() - len(head[1])) if head else -1
        disposition = _DISPOSITION.search(head[0]) if head else None
        if not head or not disposition or end < 0:
            raise _malformed()
        about = parse_options_header(disposition[1].decode(errors="replace").strip())[1]
        parts.append(FormPart(about.get("name", ""), body[head.end() : end], about.get("filename")))
        at = end + len(head[1])
    if at < 0:
        raise _malformed()
    return parts


def _malformed() -> Refusal:
    return Refusal(400, "The body is not multipart with the boundary that its Content-Type names, or it breaks off.")


def join_parts(parts: Sequence[FormPart]) -> tuple[bytes, str]:
    """Give the body and its Content-Type. No part can hold the boundary, which is a digest of them all."""
    digest = hashlib.sha256()
    for part in parts:
        digest.update(part.data)
    encoder = multipart.MultipartEncoder(digest.hexdigest().encode())
    events: list[multipart.Event] = [multipart.Preamble(b"")]
    for part in parts:
        name = part.name.replace('"', "%22")
        if part.filename is None:
            events.append(multipart.Field(name, Headers()))
        else:
            events.append(multipart.File(name, part.filename.replace('"', "%22"), Headers()))
        events.append(multipart.Data(part.data, more_data=False))
    events.append(multipart.Epilogue(b""))
    return b"".join(map(encoder.send_event, events)), f"{MULTIPART}; boundary={digest.hexdigest()}"
