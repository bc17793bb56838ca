"""What every field has: a description, and whether and when a caller must give it."""

from collections.abc import Mapping
from typing import Any, TypedDict

from marshmallow import missing


class When:
    """A field that applies only while another has one of these values, and is refused otherwise."""

    def __init__(self, field: str, *values: str | bool, also: "When | None" = None) -> None:
        self.field, self.values, self.also = field, values, also

    def holds(self, request: Mapping[str, Any]) -> bool:
        return request.get(self.field) in self.values and (self.also is None or self.also.holds(request))

    def __str__(self) -> str:
        condition = f"`{self.field}` is " + " or ".join(f"`{spelt(value)}`" for value in self.values)
        return f"{condition}, and {self.also}" if self.also else condition


class Presence(TypedDict, total=False):
    """A field is required unless it has a `default` or is `optional`."""

    default: Any
    optional: bool
    when: When


def spelt(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def field_options(description: str, presence: Presence, **keywords: object) -> dict[str, Any]:
    """Give the arguments of a Marshmallow field. `keywords` are JSON Schema's, and those that are None are left out."""
    default, when = presence.get("default", missing), presence.get("when")
    required = default is missing and not presence.get("optional", False)
    if when:
        # Generated clients send every published default, so one that applies only sometimes is stated in words.
        fallback = "" if default is missing else f"; the default is {spelt(default)}"
        description += f" {'Required' if required else 'Only'} when {when}{fallback}."
    metadata = {"description": description or None, "presence": presence} | keywords
    return {
        "required": required and not when,
        "load_default": missing if when else default,
        "error_messages": {
            "required": "This field is required. " + description.replace("{", "{{").replace("}", "}}"),
            "null": "Found null. Give a value" + ("." if required else ", or leave the field out."),
        },
        "metadata": {keyword: value for keyword, value in metadata.items() if value is not None},
    }
