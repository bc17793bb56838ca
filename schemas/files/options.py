"""What a caller may say about a file, under `files.PART`, and what the reply says of how it was read."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from marshmallow import ValidationError

from riskmath.errors import quote
from riskmath.notices import Code, Notice
from schemas.kit import ByName, Choice, Flag, Integer, Items, Part, Reply, Request, Text, Vector


@dataclass(frozen=True)
class Options:
    sheet: str | None = None
    encoding: str | None = None
    date_order: str | None = None
    first_year: int | None = None
    decimal: str | None = None
    column: str | None = None
    columns: Mapping[str, str] | None = None
    percent: bool = False


@dataclass
class Reading:
    """One part on its way through the reader, each step of which adds what it found."""

    part: str
    name: str | None
    options: Options
    format: str = ""
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    rows: int = 0
    skipped_rows: list[int] | None = None
    columns: list[dict[str, str]] | None = None
    warnings: list[Notice] = field(default_factory=list)

    def place(self, row: int | None = None, column: str | None = None) -> str:
        """Name a place as the file's owner sees it."""
        steps = [
            f"Part {quote(self.part)}" + (f" ({quote(self.name)})" if self.name else ""),
            self.sheet and f"sheet {quote(self.sheet)}",
            row and f"row {row}",
            column and f"column {quote(column)}",
        ]
        return ", ".join(step for step in steps if isinstance(step, str))

    def option(self, name: str) -> str:
        return f"`files.{self.part}.{name}`"

    def warn(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self.warnings.append(Notice(Code.SUSPECT_VALUE, f"{self.place(row, column)}: {message}"))

    def note_column(self, header: str, use: str) -> None:
        self.columns = self.columns or []
        self.columns.append({"header": header, "field": use})


class FileError(ValueError):
    def __init__(self, detail: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(detail)
        self.detail, self.row, self.column = detail, row, column


class _FieldName(Text):
    """A field's name, or the empty text for none."""

    def __init__(self) -> None:
        super().__init__()
        self.metadata = {keyword: value for keyword, value in self.metadata.items() if keyword != "minLength"}

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> str:
        return "" if value == "" else super()._deserialize(value, attr, data)


class FileOptions(Request):
    target = Options
    sheet = Text("The workbook's sheet, if several could be meant.", optional=True)
    encoding = Text("The text's encoding, such as `windows-1250`.", optional=True)
    date_order = Choice("Whether 01/02/2024 has the day or the month first.", ["dmy", "mdy"], optional=True)
    first_year = Integer(
        "A year of two digits falls in the hundred years from this one.", minimum=1800, maximum=2100, optional=True
    )
    decimal = Choice("The decimal mark.", [".", ",", "point", "comma"], optional=True)
    column = Text("The header of the column that holds a single series.", optional=True)
    columns = ByName(
        "For a header in the file, the field or the series that it stands for. An empty text skips the column.",
        _FieldName(),
        most=20_000,
        optional=True,
    )
    percent = Flag(
        "The numbers are percentages without the sign. In a list of records, only rates and shares are.", default=False
    )

    def build(self, values: dict[str, Any]) -> Any:
        if (encoding := values["encoding"]) and not _is_text_encoding(encoding):
            raise ValidationError({"encoding": f"Found {quote(encoding)}. Expected one such as utf-8 or windows-1250."})
        return super().build(
            values | {"decimal": {"point": ".", "comma": ","}.get(values["decimal"], values["decimal"])}
        )


def _is_text_encoding(name: str) -> bool:
    try:
        return codecs.lookup(name).name.startswith(
            ("utf", "cp", "iso", "mac", "ascii", "koi", "gb", "big", "shift", "euc")
        )
    except (LookupError, ValueError):
        return False


class FileColumn(Reply):
    header = Text("The header as written.")
    field = Text("The field, tag, series or tenor that it was read as. It is empty for a column that was skipped.")


class FileReading(Reply):
    part = Text("The name of the request's part.")
    name = Text("The file's name, as sent.", optional=True)
    format = Text("`csv`, `xlsx`, `xls`, `parquet` or `json`.")
    sheet = Text("The workbook's sheet that was read.", optional=True)
    encoding = Text("The encoding of a text file.", optional=True)
    delimiter = Text("What separates the cells of a text file with more than one column.", optional=True)
    decimal = Text("The decimal mark of numbers written as text.", optional=True)
    date_order = Text("`dmy` or `mdy`, if the dates do not start with the year or name the month.", optional=True)
    header_row = Integer("The row of the headers.", optional=True)
    rows = Integer("How many rows of data were read.")
    skipped_rows = Vector("The rows of titles and notes around the table.", Integer(), optional=True)
    columns = Items(FileColumn, "What each column was read as.", optional=True)


FILE_OPTIONS = ByName("By the name of a part, how to read its file.", Part(FileOptions), optional=True)
FILE_READINGS = Items(FileReading, "How each file was read, if the request had any.", optional=True)
