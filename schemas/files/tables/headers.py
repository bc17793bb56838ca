"""How each kind of table is told from the titles above it, and how its headers are matched to names."""

from collections.abc import Callable, Collection

from riskmath.errors import choices, quote
from schemas.files.cells import GAPS, Column, plain
from schemas.files.dates import looks_like_date
from schemas.files.layout import FindHeader, Rows, Start, is_value
from schemas.files.numbers import looks_like_number
from schemas.files.options import FileError, Reading

_SHORTEST_GUARDED_NAME = 5


def named_header(is_known: Callable[[str], bool], expected: str) -> FindHeader:
    """The header is the row with the most known names."""

    def find(row: Rows, count: int) -> Start:
        scores = [len({text for text in row(index) if text and is_known(text)}) for index in range(count)]
        best = scores.index(max(scores))
        if not scores[best]:
            raise FileError(f"No row has the headers of this table. {expected}")
        return Start(best, best + 1)

    return find


def dated_header(row: Rows, count: int) -> Start:
    """The data start where a run of dates does, each beside its numbers."""
    for index in range(count):
        cells = row(index)
        for place in (place for place, text in enumerate(cells[:10]) if looks_like_date(text, compact=True)):
            is_run = index + 1 == count or looks_like_date(row(index + 1)[place], compact=True)
            others = [text for text in cells[:place] + cells[place + 1 :] if text]
            if is_run and (not others or any(looks_like_number(text) or text.casefold() in GAPS for text in others)):
                return _header_above(row, index)
    raise FileError("No column holds dates, such as 2024-12-31, 31.12.2024, 12/31/2024 or 31-Dec-2024.")


def series_header(row: Rows, count: int) -> Start:
    """The data start with the dates if there are any, and otherwise with the first row of values."""
    try:
        return dated_header(row, count)
    except FileError:
        for index in range(count):
            values = [place for place, text in enumerate(row(index)) if is_value(text)]
            following = row(min(index + 1, count - 1))
            if values and any(is_value(following[place]) or following[place].casefold() in GAPS for place in values):
                return _header_above(row, index)
        raise FileError("No column holds numbers.") from None


def widest_header(row: Rows, count: int) -> Start:
    """The header is the first row that is about as full as any, unless it is all numbers like the rows below."""
    sizes = [sum(map(bool, row(index))) for index in range(count)]
    index = next(index for index, size in enumerate(sizes) if size >= max(max(sizes) - 1, min(2, max(sizes))))
    is_data = sizes[index] == max(sizes) and all(looks_like_number(text) for text in row(index) if text)
    return Start(None, index) if is_data else Start(index, index + 1)


def labelled_header(row: Rows, count: int) -> Start:
    """Rows of a name and its value need no header, so a first row of just a name and a number is one of them."""
    start = widest_header(row, count)
    cells = [text for text in row(start.header or 0) if text]
    is_data = start.header is not None and len(cells) == 2 and looks_like_number(cells[1])
    return Start(None, start.data - 1) if is_data else start


def _header_above(row: Rows, data: int) -> Start:
    """Of the rows above, take the one that names the most columns, in words rather than numbers, and the nearest.

    A row of numbers below that one is data with a fault, and stays to be refused.
    """
    places = [place for place, text in enumerate(row(data)) if text]

    def fit(index: int) -> tuple[int, int, bool, int]:
        names = {row(index)[place] for place in places[1:] or places} - {""}
        return (
            len(names),
            sum(not is_value(name) and name.casefold() not in GAPS for name in names),
            bool(row(index)[places[0]]),
            index,
        )

    header = 0 if data == 1 else max(range(data), key=fit, default=None)
    if header is None or not any(row(header)[place] for place in places[1:] or places):
        return Start(None, data)
    between = range(header + 1, data)
    is_data = [any(is_value(text) or text.casefold() in GAPS for text in row(index)) for index in between]
    return Start(header, between[is_data.index(True)] if any(is_data) else data)


def renamed(columns: list[Column], reading: Reading) -> list[tuple[str, Column]]:
    """Give each column with its name under the option `columns`, less those that it skips."""
    if not (mapping := reading.options.columns):
        return [(column.header, column) for column in columns]
    headers = {plain(column.header) for column in columns}
    for header in mapping:
        if plain(header) not in headers:
            known = choices(header, [column.header for column in columns])
            raise FileError(f"{reading.option('columns')} names {quote(header)}, which is no header. {known}")
    by_plain = {plain(header): name for header, name in mapping.items()}
    named = []
    for column in columns:
        name = mapping.get(column.header, by_plain.get(plain(column.header)))
        if name == "":
            reading.note_column(column.header, "")
        else:
            named.append((name or column.header, column))
    return named


def refuse_repeats(named: list[tuple[str, Column]], reading: Reading) -> None:
    seen: dict[str, Column] = {}
    for name, column in named:
        if seen.setdefault(name, column) is not column:
            detail = f"The column {quote(seen[name].header)} also gives {quote(name)}. Keep one of the two."
            raise FileError(detail, reading.header_row, column.header)


def refuse_near_miss(header: str, names: Collection[str], reading: Reading) -> None:
    """A misspelt header of an optional field would otherwise change the figure without a word."""
    for name in names:
        if len(name) >= _SHORTEST_GUARDED_NAME and _is_one_edit(plain(header), name):
            detail = f"Did you mean `{name}`? Correct the header, or say what it is in {reading.option('columns')}."
            raise FileError(detail, reading.header_row, header)


def _is_one_edit(one: str, other: str) -> bool:
    """One letter is added, dropped or changed, or two neighbours are swapped."""
    same = next((at for at, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]), None)
    if same is None:
        return abs(len(one) - len(other)) == 1
    one, other = one[same:], other[same:]
    return one[1:] in (other, other[1:]) or one == other[1:] or one == other[1::-1] + other[2:]
