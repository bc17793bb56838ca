"""Which encoding a text file is in. Only a legacy code page is guessed, since it changes no number."""

import codecs

from schemas.files.options import FileError, Reading

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ALPHABETS = {
    "windows-1252": ("àâæçéèêëîïôœùûü", "äöüßé", "áéíóúüñ", "àèéìòù", "áâãàçéêíóôõú", "åäöæøé"),
    "windows-1250": ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
}
"""The accented letters of the languages that each code page serves."""


def as_utf8(data: bytes, reading: Reading) -> bytes:
    declared = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = reading.encoding = declared or reading.options.encoding or _unmarked(data, reading)
    if encoding != "utf-8" or not data.isascii():
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise FileError(f"The file is not text in {encoding}. Set {reading.option('encoding')}.") from error
    if b"\0" in data:
        raise FileError("The file is not CSV or TSV text, an xlsx or xls workbook, or Parquet.")
    return data.removeprefix(codecs.BOM_UTF8)


def _unmarked(data: bytes, reading: Reading) -> str:
    head = data[:2000]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    if data.isascii() or _decoded(data, "utf-8") is not None:
        return "utf-8"
    high = bytes(set(data.translate(None, bytes(range(128)))))
    guess = min(_ALPHABETS, key=lambda encoding: _foreign_letters(high, encoding))
    reading.warn(
        f"The text is not Unicode, and was read as {guess}. If names look wrong, set {reading.option('encoding')}."
    )
    return guess


def _foreign_letters(high: bytes, encoding: str) -> int:
    """Count the letters that do not belong to the language that fits best."""
    text = _decoded(high, encoding)
    if text is None:
        return 256
    letters = {letter for letter in text.lower() if letter.isalnum()}
    return min(len(letters - set(alphabet)) for alphabet in _ALPHABETS[encoding])


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None
