"""The `tags` of the records in a table."""

from typing import Any

import numpy as np

from riskmath.arrays import Flags, given
from riskmath.tags import Tags
from schemas.kit.containers import ByName
from schemas.kit.scalars import Text

MOST_TAGS = 200


class TagsField(ByName):
    """A table loads it into one `Tags` for all its records. A tag that is null or empty is left out."""

    value_field: Text

    def __init__(self, description: str) -> None:
        super().__init__(description, Text(), most=MOST_TAGS, optional=True)

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if isinstance(value, dict):
            value = {name: text for name, text in value.items() if text not in (None, "")}
        return super()._deserialize(value, attr, data)

    def gather(self, objects: list[Any], present: Flags) -> Tags | None:
        """Load the objects of the records marked `present`, or give None if any of them would be refused."""
        if set(map(type, objects)) - {dict}:
            return None
        names = sorted(set().union(*objects))
        if len(names) > MOST_TAGS or self._NAME.column(names) is None:
            return None
        columns = {}
        for name in names:
            texts = np.fromiter((tags.get(name) for tags in objects), object, len(objects))
            texts[texts == ""] = None
            if self.value_field.column(known := texts[given(texts)].tolist()) is None:
                return None
            if known:
                columns[name] = np.full(len(present), None, object)
                columns[name][present] = texts
        return Tags(columns, len(present))
