"""Schemas that load an object into a frozen dataclass, and unions of them."""

import dataclasses
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar

from marshmallow import EXCLUDE, Schema, ValidationError, fields, missing
from marshmallow.exceptions import SCHEMA
from marshmallow_oneofschema.one_of_schema import OneOfSchema

from riskmath.errors import choices
from schemas.kit.messages import MOST_ERRORS, found
from schemas.kit.scalars import LONGEST_TEXT, Choice, Tag
from schemas.kit.unset import is_default, is_empty


def construct(target: Any, values: Mapping[str, Any]) -> Any:
    """Make a dataclass from those of `values` that it has fields for."""
    return target(**{field.name: values[field.name] for field in dataclasses.fields(target)})


class Request(Schema):
    """Loads into `target`, with None for each optional field that is left out. Unknown fields are refused.

    An optional field that is null, empty or at its default counts as left out.
    """

    target: ClassVar[Any]
    exactly_one: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of optional fields, of each of which a caller gives one."""
    at_most_one: ClassVar[tuple[tuple[str, ...], ...]] = ()
    needs: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    """Optional fields that are refused without one of certain others."""

    def __init_subclass__(cls) -> None:
        """Tables are loaded by column, where a hook on one record would never run."""
        for base in cls.__mro__:
            for name, member in base.__dict__.items():
                if hasattr(member, "__marshmallow_hook__"):
                    raise TypeError(f"{cls.__name__}.{name} is a Marshmallow hook. Check in `build`, or in `riskmath`.")

    def load(self, data: Any, **options: Any) -> Any:
        return self.build(self.check(data))

    def validate(self, data: Any, **options: Any) -> Any:
        return _refusals(self, data)

    def build(self, values: dict[str, Any]) -> Any:
        return construct(self.target, values)

    def check(self, data: Any, unused: Mapping[str, str] | None = None) -> dict[str, Any]:
        """Load every field. `unused` holds the refusal for each field that only another member of a union takes."""
        require_object(data)
        sent = {name: value for name, value in data.items() if not self._is_empty(name, value)}
        data = {name: value for name, value in sent.items() if not self._is_default(name, value)}
        errors: dict[Any, Any] = {}
        try:
            values = super().load(data, unknown=EXCLUDE)
        except ValidationError as error:
            errors, values = error.messages_dict, None
        errors = dict(self._unknown(data, unused or {})) | errors | dict(self._clashes(data, sent))
        if values is not None:
            errors |= dict(self._settle_conditions(values))
        if errors:
            raise ValidationError(errors)
        return dict.fromkeys(self.fields) | dict(values)

    def _is_empty(self, name: str, value: object) -> bool:
        field = self.fields.get(name)
        return field is not None and not field.required and is_empty(field, value)

    def _is_default(self, name: str, value: object) -> bool:
        return name in self.fields and is_default(self.fields[name], value)

    def _unknown(self, data: Mapping[str, Any], unused: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        for name in islice((name for name in data if name not in self.fields), MOST_ERRORS):
            yield name[:LONGEST_TEXT], unused.get(name) or f"Unknown field. {choices(name, self.fields)}"

    def _clashes(self, data: Mapping[str, Any], sent: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
        """A field at its default needs nothing, but is there for another that needs it: `sent` still holds it."""
        for group in self.exactly_one + self.at_most_one:
            present = [name for name in group if name in data]
            if len(present) > 1:
                yield present[1], f"Found both `{present[0]}` and `{present[1]}`. Give only one of {_listed(group)}."
            elif not present and group in self.exactly_one:
                yield group[0], f"One of {_listed(group)} is required."
        for name, others in self.needs.items():
            if name in data and not any(other in sent for other in others):
                yield name, f"This field is used only together with {_listed(others)}."

    def _settle_conditions(self, values: dict[str, Any]) -> Iterator[tuple[str, str]]:
        """Fill in the defaults of the conditional fields that apply, and yield the refusals."""
        for name, presence in self._conditional.items():
            when, default = presence["when"], presence.get("default", missing)
            if not when.holds(values):
                if name in values:
                    yield name, f"This field is used only when {when}."
            elif default is not missing:
                values.setdefault(name, default)
            elif name not in values and not presence.get("optional"):
                yield name, f"This field is required when {when}."

    @cached_property
    def _conditional(self) -> dict[str, Any]:
        presences = {name: field.metadata["presence"] for name, field in self.fields.items()}
        return {name: presence for name, presence in presences.items() if "when" in presence}


class Union(OneOfSchema):
    """One of several requests, picked by `type_field`. A member whose tag has a default is picked when none is sent."""

    type_schemas: Mapping[str, Request]
    type_field_remove = False

    def load(self, data: Any, **options: Any) -> Any:
        member = self.member(data)
        return member.build(self.check(data))

    def validate(self, data: Any, **options: Any) -> Any:
        return _refusals(self, data)

    def check(self, data: Any) -> dict[str, Any]:
        member = self.member(data)
        others = (data.keys() & self.versions.keys()) - member.fields.keys()
        if others:
            data = {name: value for name, value in data.items() if not (name in others and self.is_unset(name, value))}
        refusal = f"This field is not used when `{self.type_field}` is `{self.tag_of(data)}`."
        return member.check(data, dict.fromkeys(others, refusal))

    def is_unset(self, name: str, value: object) -> bool:
        """Tell whether a field of any member is unset. A flat export has a column for the fields of every type."""
        return any(is_empty(field, value) or is_default(field, value) for field in self.versions.get(name, ()))

    def tag_of(self, data: Mapping[str, Any]) -> Any:
        tag = data.get(self.type_field)
        return self.default_tag if tag is None else tag

    def member(self, data: Any) -> Request:
        require_object(data)
        try:
            tag = self._tag_field.deserialize(self.tag_of(data))
        except ValidationError as error:
            raise ValidationError({self.type_field: error.messages}) from error
        return self.type_schemas[tag]

    @cached_property
    def versions(self) -> dict[str, list[fields.Field[Any]]]:
        """Give, for each name, the field of every member that has one."""
        versions: dict[str, list[fields.Field[Any]]] = {}
        for member in self.type_schemas.values():
            for name, field in member.fields.items():
                versions.setdefault(name, []).append(field)
        return versions

    @cached_property
    def default_tag(self) -> Any:
        defaults = (member.fields[self.type_field].load_default for member in self.type_schemas.values())
        return next((default for default in defaults if default is not missing), missing)

    @cached_property
    def _tag_field(self) -> Choice:
        return Choice(choices("", self.type_schemas), self.type_schemas)


def members(*schemas: type[Request]) -> dict[str, Request]:
    """Key the members of a union by their tags."""
    instances = [schema() for schema in schemas]
    return {
        field.options[0]: instance
        for instance in instances
        for field in instance.fields.values()
        if isinstance(field, Tag)
    }


def require_object(data: object) -> None:
    if not isinstance(data, dict):
        raise ValidationError({SCHEMA: f"{found(data)} Expected an object."})


def _refusals(schema: Schema, data: Any) -> Any:
    try:
        schema.load(data)
    except ValidationError as error:
        return error.messages
    return {}


def _listed(names: tuple[str, ...]) -> str:
    return " or ".join(f"`{name}`" for name in names)
