"""Fields that hold many values of one kind, loaded straight into NumPy arrays."""

import copy
from typing import Any, Unpack

import numpy as np
from marshmallow import ValidationError, fields
from numpy.typing import NDArray

from riskmath.arrays import blocks, first
from riskmath.errors import quote
from schemas.kit.columnar import as_json
from schemas.kit.messages import load_each, require_list
from schemas.kit.options import Presence, field_options
from schemas.kit.scalars import Date, Number, Scalar, Text


class Vector(fields.List[Any]):
    """A list of scalars. With `gaps`, a null is taken and becomes NaN."""

    inner: Scalar

    def __init__(
        self,
        description: str = "",
        item: Scalar | None = None,
        *,
        least: int = 1,
        most: int | None = None,
        increasing: bool = False,
        unique: bool = False,
        gaps: bool = False,
        **presence: Unpack[Presence],
    ) -> None:
        self.least, self.most, self.increasing, self.unique, self.gaps = least, most, increasing, unique, gaps
        # With `uniqueItems` a generated Java client holds the list in a set, which loses its order.
        words = f"{description} Each may appear once." if unique and description else description
        options = field_options(words, presence, minItems=least, maxItems=most)
        super().__init__(copy.copy(item) or Number(), **options)
        self.inner.allow_none = gaps

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, np.ndarray):
            if self._takes_whole(value):
                return value
            value = as_json(value)
        values = require_list(value, self.least, self.most, "values")
        array = self._column(values)
        if array is None:
            # Only a block that holds a fault is gone through value by value, so that a refusal is quick.
            faulty = (run for run in blocks(len(values), 1, 1000) if self._column(values[run]) is None)
            places = (place for run in faulty for place in range(run.start, run.stop))
            array = np.array(load_each(self.inner.deserialize, ((place, values[place]) for place in places)))
        if self.increasing and (place := first(array[1:] <= array[:-1])) is not None:
            raise ValidationError({place + 1: f"Found {values[place + 1]} after {values[place]}. They must increase."})
        if self.unique:
            _refuse_repeats(array.tolist())
        return array

    def _takes_whole(self, values: NDArray[Any]) -> bool:
        """Check a file's column of doubles, with NaN for a gap, or of its sorted days, without making a list of it."""
        if values.dtype != self.inner.dtype or not self.least <= len(values) <= (self.most or np.inf):
            return False
        if (self.increasing or self.unique) and not (values[1:] > values[:-1]).all():
            return False
        if not isinstance(self.inner, Number):
            return True
        least, most = (np.fmin, np.fmax) if self.gaps else (np.minimum, np.maximum)
        return bool(self.inner.low <= least.reduce(values) and most.reduce(values) <= self.inner.high)

    def _column(self, values: list[Any]) -> NDArray[Any] | None:
        array = self.inner.column(values)
        if array is not None or not self.gaps:
            return array
        known = self.inner.column([value for value in values if value is not None])
        if known is None:
            return None
        array = np.full(len(values), np.nan)
        array[[value is not None for value in values]] = known
        return array

    def _serialize(self, value: Any, attr: Any, obj: Any, **kwargs: Any) -> Any:
        return dump_column(self.inner, value)


class Names(Vector):
    """A list of distinct names."""

    def __init__(self, description: str, *, least: int = 1, most: int | None = None, **presence: Unpack[Presence]):
        super().__init__(description, Text(), least=least, most=most, unique=True, **presence)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        return tuple(super()._deserialize(value, attr, data))


class Dates(Vector):
    """A list of distinct dates."""

    def __init__(self, description: str, *, most: int | None = None, **presence: Unpack[Presence]) -> None:
        super().__init__(description, Date(), most=most, unique=True, **presence)


class Matrix(fields.List[Any]):
    """A list of equally long lists of numbers."""

    inner: Vector

    def __init__(
        self, description: str, item: Number | None = None, *, gaps: bool = False, **presence: Unpack[Presence]
    ) -> None:
        super().__init__(Vector(item=item, gaps=gaps), **field_options(description, presence, minItems=1))

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        rows = require_list(value, 1, None, "rows")
        width = len(rows[0]) if isinstance(rows[0], list) else 0
        if width and all(isinstance(row, list) and len(row) == width for row in rows):
            cells = self.inner._column([cell for row in rows for cell in row])
            if cells is not None:
                return cells.reshape(len(rows), width)

        def load_row(row: Any) -> Any:
            if width and isinstance(row, list) and len(row) != width:
                raise ValidationError(f"Found {len(row)} values, but the first row has {width}. Rows must match.")
            return self.inner.deserialize(row)

        return np.array(load_each(load_row, enumerate(rows)))


def dump_column(field: fields.Field[Any], values: Any) -> list[Any]:
    """Turn an array into JSON values, and raise rather than let NaN or infinity out."""
    if isinstance(field, Number):
        if not np.isfinite(values).all():
            raise FloatingPointError("a list of figures is not finite")
        return list((np.asarray(values, field.dtype) + 0).tolist())
    if isinstance(field, Date):
        return list(map(str, values))
    return list(values.tolist() if isinstance(values, np.ndarray) else values)


def _refuse_repeats(values: list[Any]) -> None:
    seen: dict[Any, int] = {}
    for place, value in enumerate(values):
        if seen.setdefault(value, place) != place:
            raise ValidationError({place: f"{quote(str(value))} is also entry {seen[value]}. Each may appear once."})
