"""Writes output so that no run loses a file, even if it fails or is interrupted."""

from __future__ import annotations

import contextlib
import os
import shutil
import stat
from pathlib import Path

from lrcodegen.grammar.imports.finding import sources_of
from lrcodegen.grammar.source import Source
from lrcodegen.output.freshness import is_up_to_date
from lrcodegen.output.headers import Kind, kind_of


class ForeignFileError(FileExistsError):
    def __init__(self, path: Path, reason: str) -> None:
        hint = "choose another output, or overwrite it with --force"
        super().__init__(f"{path}: error: not overwritten: {reason}\n  hint: {hint}")


def write_output(
    path: Path, text: str, kind: Kind, grammar: Source, force: bool = False
) -> bool:
    """Write generated text, and return whether the file changed.

    A parser that is up to date is not rewritten, so it keeps the user's formatting.
    """
    data = text.encode("utf-8", "backslashreplace")
    try:
        is_regular = stat.S_ISREG(path.stat().st_mode)
    except FileNotFoundError:
        replace_file(path, data)
        return True
    if not is_regular:  # a pipe or a device cannot be replaced
        path.write_bytes(data)
        return True
    old = path.read_bytes()
    if old == data:  # build tools compare modification times
        return False
    if not force:
        for source in sources_of(grammar):
            if (
                source.path
                and os.path.exists(source.path)
                and path.samefile(source.path)
            ):
                what = "the grammar" if source is grammar else "imported by the grammar"
                raise ForeignFileError(path, f"it is {what}")
        if kind == "parser" and is_up_to_date(path, text):
            return False
        if old.strip() and (reason := _reason_to_keep(kind_of(old), kind)):
            raise ForeignFileError(path, reason)
    replace_file(path, data)
    return True


def _reason_to_keep(old: Kind | None, new: Kind) -> str | None:
    if old is None:
        return "lrcodegen did not generate it"
    if old == "converted grammar":
        return "it is a converted grammar, which may have been edited since"
    return None if old == new else f"it is a {old}, not a {new}"


def replace_file(path: Path, data: bytes) -> None:
    """Replace a file atomically, so that a failed write leaves the old contents."""
    path = Path(os.path.realpath(path))  # a link stays a link
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".lrcodegen-{os.urandom(6).hex()}.tmp")
    try:
        with temporary.open("xb") as file:
            if path.exists():  # first, since the contents may be private
                _copy_owner_and_mode(path, temporary)
            file.write(data)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _copy_owner_and_mode(old: Path, new: Path) -> None:
    """Keep a file its owner's when root replaces it, as happens in a container."""
    if hasattr(os, "chown"):
        status = old.stat()
        with contextlib.suppress(OSError):  # other users cannot give a file away
            os.chown(new, status.st_uid, status.st_gid)
    shutil.copymode(old, new)
