"""Decodes a grammar file, whichever way an editor saved it, and encodes it that way again."""

from __future__ import annotations

import codecs
import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError
from lrcodegen.grammar.source import YACC_ENDINGS, Source

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_BYTE_ORDER_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_UNDECODED = re.compile("[\udc80-\udcff]+")


def read_source(path: str | os.PathLike[str], name: str | None = None) -> Source:
    name = readable(os.fspath(path)) if name is None else name
    return replace(decode_source(Path(path).read_bytes(), name), path=Path(path))


def readable(word: str) -> str:
    """Return a file name or argument with the bytes that the locale rejected read as UTF-8."""
    return _UNDECODED.sub(
        lambda run: run[0]
        .encode("ascii", "surrogateescape")
        .decode("utf-8", "backslashreplace"),
        word,
    )


def decode_source(data: bytes, name: str) -> Source:
    encoding = encoding_of(data)
    try:
        return Source.of(data.decode(encoding), name)
    except UnicodeDecodeError as error:
        source = Source.of(data.decode(encoding, "replace"), name)
        if name.lower().endswith(YACC_ENDINGS):
            # Old yacc files have such bytes in comments. A literal is checked later.
            return source
        before = Source.of(data[: error.start].decode(encoding, "replace"), name)
        family = encoding.upper().removesuffix("-LE").removesuffix("-BE")
        fault = Diagnostic(
            "error",
            source.at(len(before.text)),
            f"the byte 0x{data[error.start]:02X} is not valid {family}",
            "the file may be in a legacy encoding such as Windows-1252: "
            "save it as UTF-8",
        )
        raise GrammarError([fault]) from None


def encode_like(original: bytes, text: str) -> bytes:
    """Encode `text` with the encoding, byte-order mark and line ends of `original`."""
    encoding = encoding_of(original)
    old_text = original.decode(encoding)
    if old_text.startswith("\ufeff"):
        text = "\ufeff" + text
    return text.replace("\n", line_end_of(old_text)).encode(encoding)


def line_end_of(text: str) -> str:
    """Return the most common line end in `text`, or a line feed if it has none."""
    counts = Counter(re.findall(r"\r\n?|\n", text))
    return max(counts, key=counts.__getitem__, default="\n")


def encoding_of(data: bytes) -> str:
    """Return a codec of fixed byte order, which decodes a byte-order mark as U+FEFF."""
    for encoding, mark in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # A grammar is mostly ASCII, so UTF-16 without a mark shows as alternating zeros.
    head = data[:512]
    if head[1::2].count(0) > len(head) / 4 > head[0::2].count(0):
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4 > head[1::2].count(0):
        return "utf-16-be"
    return "utf-8"
