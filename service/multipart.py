"""`multipart/form-data`, taken apart and put together in memory. Nothing is spooled to disk."""

import hashlib
from collections.abc import Sequence

from werkzeug.datastructures import Headers
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.http import parse_options_header
from werkzeug.sansio import multipart

from schemas.files.parts import FormPart
from service.problems import Refusal

MULTIPART = "multipart/form-data"
MOST_PARTS = 5000


def split_parts(body: bytes, content_type: str) -> list[FormPart]:
    boundary = parse_options_header(content_type)[1].get("boundary", "")
    decoder = multipart.MultipartDecoder(boundary.encode(errors="replace"), max_parts=MOST_PARTS)
    decoder.receive_data(body)
    decoder.receive_data(None)
    parts: list[tuple[str, str | None, list[bytes]]] = []
    try:
        while not isinstance(event := decoder.next_event(), multipart.Epilogue):
            if isinstance(event, multipart.Field | multipart.File):
                parts.append((event.name or "", event.filename if isinstance(event, multipart.File) else None, []))
            elif isinstance(event, multipart.Data):
                parts[-1][2].append(event.data)
    except RequestEntityTooLarge as error:
        raise Refusal(413, f"The body has more than {MOST_PARTS:,} parts.") from error
    except ValueError as error:
        raise Refusal(400, "The body is not multipart with the boundary that its Content-Type names.") from error
    return [FormPart(name, b"".join(chunks), filename) for name, filename, chunks in parts]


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
