"""An area's calculations by route. It needs no Flask: `service.web.views` turns it into a blueprint."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from marshmallow import Schema

from service.answering import Calculation
from service.limits import Sizes

Calculate = Callable[[Any], Any]


@dataclass(frozen=True)
class Calculations:
    name: str
    description: str
    calculations: dict[str, Calculation] = field(default_factory=dict)

    def calculation(
        self, route: str, question: type[Schema], reply: type[Schema], sizes: Callable[[Any], Sizes]
    ) -> Callable[[Calculate], Calculate]:
        """Serve a function at `route`. Its name is the `operationId`, and its docstring the summary."""

        def register(calculate: Calculate) -> Calculate:
            self.calculations[route] = Calculation(question(), reply(), calculate, sizes)
            return calculate

        return register
