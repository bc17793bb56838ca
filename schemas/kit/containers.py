"""Fields that hold other schemas or fields."""

from typing import Any, Unpack

from marshmallow import Schema, ValidationError, fields

from schemas.kit.messages import found, load_each, require_list
from schemas.kit.options import Presence, field_options
from schemas.kit.scalars import Number, Text


class Part(fields.Nested):
    """One object."""

    def __init__(self, schema: type[Schema], description: str = "", **presence: Unpack[Presence]) -> None:
        super().__init__(schema, **field_options(description, presence))


class Items(fields.List[Any]):
    """A short list of objects, as a tuple of dataclasses. Long lists are a `Table` or `Rows`."""

    def __init__(
        self,
        schema: type[Schema],
        description: str,
        *,
        least: int = 0,
        most: int | None = None,
        **presence: Unpack[Presence],
    ) -> None:
        self.least, self.most = least, most
        super().__init__(Part(schema), **field_options(description, presence, minItems=least or None, maxItems=most))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        items = require_list(value, self.least, self.most, "objects")
        return tuple(load_each(self.inner.deserialize, enumerate(items)))


class ByName(fields.Dict):
    """An object whose keys are the caller's own names."""

    value_field: fields.Field[Any]
    _NAME = Text()

    def __init__(
        self, description: str, values: fields.Field[Any], *, most: int = 5000, **presence: Unpack[Presence]
    ) -> None:
        self.most = most
        super().__init__(values=values, **field_options(description, presence, maxProperties=most))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if not isinstance(value, dict):
            raise ValidationError(f"{found(value)} Expected an object with a value for each name.")
        if len(value) > self.most:
            raise ValidationError(f"Found {len(value):,} names. Expected at most {self.most:,}.")
        if self._NAME.column(list(value)) is None:
            for name in value:
                self._NAME.deserialize(name)
        if type(self.value_field) is Number and (numbers := self.value_field.column(list(value.values()))) is not None:
            return dict(zip(value, numbers.tolist(), strict=True))
        return dict(zip(value, load_each(self.value_field.deserialize, value.items()), strict=True))
