"""Fields that hold one value. None converts between types: `true` and `"1.5"` are not numbers.

Each can also check a whole column of values at once, which is how long lists are loaded.
"""

import datetime
import math
import re
import struct
from abc import abstractmethod
from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np
from marshmallow import ValidationError, fields
from numpy.typing import NDArray

from riskmath.arrays import Days, Floats
from riskmath.errors import choices
from schemas.kit.messages import found
from schemas.kit.options import Presence, field_options

LARGEST = 1e24
"""Beyond any sum of money in any unit, and small enough that products and fourth powers do not overflow.

The contract states it once, in words: as a field's bound, generators write it into C# as a literal that is too large.
"""

LONGEST_TEXT = 200


class Scalar(fields.Field[Any]):
    blank: object = None
    """Stands in a column for a value that is left out."""
    dtype: Any = object

    @abstractmethod
    def expected(self) -> str:
        """Say what is allowed, to follow the word "Expected"."""

    def column(self, values: list[Any]) -> NDArray[Any] | None:
        """Load many values at once, or give None if any of them would be refused."""
        try:
            return np.array([self.deserialize(value) for value in values], self.dtype)
        except ValidationError:
            return None

    def refusal(self, value: object) -> ValidationError:
        return ValidationError(f"{found(value)} Expected {self.expected()}.{self.hint(value)}")

    def hint(self, value: Any) -> str:
        return ""


class Number(Scalar):
    """A finite number. A `decimal` is a share or a rate: beyond `warn_above` in size it draws a warning.

    A file's option `percent` scales such a number, unless `takes_percent` is false.
    """

    blank = np.nan
    dtype: Any = np.float64
    json_type = "number"

    def __init__(
        self,
        description: str = "",
        *,
        minimum: float | None = None,
        maximum: float | None = None,
        above: float | None = None,
        below: float | None = None,
        decimal: bool = False,
        warn_above: float | None = None,
        takes_percent: bool = True,
        **presence: Unpack[Presence],
    ) -> None:
        self.low = math.nextafter(above, math.inf) if above is not None else -LARGEST if minimum is None else minimum
        self.high = math.nextafter(below, -math.inf) if below is not None else LARGEST if maximum is None else maximum
        self.decimal, self.warn_above, self.takes_percent = decimal, warn_above, takes_percent
        bounds = {
            "exclusiveMinimum": above,
            "minimum": self.low if above is None and self.low > -LARGEST else None,
            "exclusiveMaximum": below,
            "maximum": self.high if below is None and self.high < LARGEST else None,
        }
        super().__init__(**field_options(description, presence, type=self.json_type, format=self._format(), **bounds))

    def _format(self) -> str | None:
        """Without a format, a generated Go client holds a number in 32 bits, which keep seven digits."""
        return "double"

    def expected(self) -> str:
        above, below = self.metadata.get("exclusiveMinimum"), self.metadata.get("exclusiveMaximum")
        low = f"at least {self.low:.16g}" if above is None else f"above {above:.16g}"
        high = f"at most {self.high:.16g}" if below is None else f"below {below:.16g}"
        return f"a {'whole ' * (self.json_type == 'integer')}number {low} and {high}"

    def hint(self, value: Any) -> str:
        if self.decimal and type(value) in (int, float) and abs(value) > 1 and self.low <= value / 100 <= self.high:
            return f" If it is a percentage, send {value / 100:.12g}."
        return ""

    def column(self, values: list[Any] | Floats) -> NDArray[Any] | None:
        numbers = _as_floats(values) if isinstance(values, list) else values
        if numbers is None or (len(numbers) and not self.low <= numbers.min() <= numbers.max() <= self.high):
            return None
        return numbers

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> float:
        if type(value) not in (int, float) or not self.low <= value <= self.high:
            raise self.refusal(value)
        return float(value)

    def _serialize(self, value: Any, attr: Any, obj: Any, **kwargs: Any) -> float:
        if not math.isfinite(value):
            raise FloatingPointError(f"{attr} is not finite")
        return float(value) + 0.0  # Adding zero turns -0.0 into 0.0.


class Integer(Number):
    """A whole number; 250.0 is one. In a column it needs a default, as no integer can mark a blank."""

    dtype = np.int64
    json_type = "integer"

    def __init__(
        self, description: str = "", *, minimum: int = 0, maximum: int = 2**53 - 1, **presence: Unpack[Presence]
    ) -> None:
        super().__init__(description, minimum=minimum, maximum=maximum, **presence)

    def _format(self) -> str | None:
        return "int64" if max(-self.low, self.high) >= 2**31 else None

    def column(self, values: list[Any] | Floats) -> NDArray[Any] | None:
        numbers = super().column(values)
        return None if numbers is None or (numbers % 1).any() else numbers.astype(np.int64)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> int:
        if not super()._deserialize(value, attr, data).is_integer():
            raise self.refusal(value)
        return int(value)

    def _serialize(self, value: Any, attr: Any, obj: Any, **kwargs: Any) -> int:
        return int(value)


class Flag(Scalar):
    dtype = np.bool_

    def __init__(self, description: str = "", **presence: Unpack[Presence]) -> None:
        super().__init__(**field_options(description, presence, type="boolean"))

    def expected(self) -> str:
        return "true or false"

    def column(self, values: list[Any]) -> NDArray[Any] | None:
        return None if set(map(type, values)) - {bool} else np.array(values, bool)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> bool:
        if not isinstance(value, bool):
            raise self.refusal(value)
        return value

    def _serialize(self, value: Any, attr: Any, obj: Any, **kwargs: Any) -> bool:
        return bool(value)


class Text(Scalar):
    """If its values are `repeated` down a long list, a column keeps one copy of each, which is quicker to group by."""

    def __init__(self, description: str = "", *, repeated: bool = False, **presence: Unpack[Presence]) -> None:
        self.repeated = repeated
        super().__init__(**field_options(description, presence, type="string", minLength=1, maxLength=LONGEST_TEXT))

    def expected(self) -> str:
        return f"a text of 1 to {LONGEST_TEXT} characters"

    def column(self, values: list[Any]) -> NDArray[Any] | None:
        copies: dict[Any, Any] = {}
        try:
            column = np.fromiter(
                map(copies.setdefault, values, values) if self.repeated else values, object, len(values)
            )
        except TypeError:
            return None
        texts = copies or values
        if set(map(type, texts)) - {str} or not all(0 < size <= LONGEST_TEXT for size in set(map(len, texts))):
            return None
        return column

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        if not isinstance(value, str) or not 0 < len(value) <= LONGEST_TEXT:
            raise self.refusal(value)
        return value


class Choice(Scalar):
    def __init__(self, description: str, options: Iterable[str], **presence: Unpack[Presence]) -> None:
        self.options = [str(option) for option in options]
        super().__init__(**field_options(description, presence, type="string", enum=self.options))

    def expected(self) -> str:
        return "a known name"

    def hint(self, value: Any) -> str:
        return " " + choices(value if isinstance(value, str) else "", self.options)

    def column(self, values: list[Any]) -> NDArray[Any] | None:
        """The column holds the options themselves, and not a copy of the text for each row."""
        known = {option: option for option in self.options}
        try:
            return np.fromiter(map(known.__getitem__, values), object, len(values))
        except (KeyError, TypeError):
            return None

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        if value not in self.options:
            raise self.refusal(value)
        return str(value)


class Tag(Choice):
    """The field by which a member of a union is picked."""

    def __init__(self, name: str, description: str, **presence: Unpack[Presence]) -> None:
        super().__init__(description, [name], **presence)


class Date(Scalar):
    """A calendar day. A time after it is ignored, and its zone is not converted: the day is the one written.

    In a table, a date with `years` is another way to give that column, from `valuation_date`.
    """

    blank = np.datetime64("NaT", "D")
    dtype = "datetime64[D]"
    _FORM = re.compile(
        r"\d{4}-\d\d-\d\d([T ]([01]\d|2[0-3])(:[0-5]\d){1,2}(\.\d+)?(Z| ?[+-]\d\d(:?\d\d)?)?)?", re.ASCII
    )

    def __init__(self, description: str = "", *, years: str | None = None, **presence: Unpack[Presence]) -> None:
        self.years = years
        super().__init__(**field_options(description, presence, type="string", format="date"))

    def expected(self) -> str:
        return "a date such as 2024-03-31"

    def column(self, values: list[Any] | Days) -> NDArray[Any] | None:
        if not isinstance(values, list):
            return values
        if set(map(type, values)) - {str} or not all(map(self._is_date, set(values))):
            return None
        return np.array([value[:10] for value in values], self.dtype)

    def _is_date(self, value: object) -> bool:
        if not isinstance(value, str) or not self._FORM.fullmatch(value):
            return False
        try:
            return bool(datetime.date.fromisoformat(value[:10]))
        except ValueError:
            return False

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> np.datetime64:
        if not self._is_date(value):
            raise self.refusal(value)
        return np.datetime64(str(value)[:10], "D")

    def _serialize(self, value: Any, attr: Any, obj: Any, **kwargs: Any) -> str:
        return str(value)


def _as_floats(values: list[Any]) -> Floats | None:
    """Convert numbers and nothing else. `struct` refuses text and null, which NumPy would convert, and is faster."""
    numbers = np.empty(len(values))
    try:
        struct.pack_into(f"{len(values)}d", numbers.data, 0, *values)
    except struct.error:
        return None
    may_hide_a_flag = ((numbers == 0) | (numbers == 1)).any()
    return None if may_hide_a_flag and bool in set(map(type, values)) else numbers
