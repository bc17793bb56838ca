"""The parts of a request, as they arrive. This is apart from the readers, which take a while to import."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FormPart:
    name: str
    data: bytes
    filename: str | None = None
