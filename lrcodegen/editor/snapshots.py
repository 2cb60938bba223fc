"""Records the state of files on disk, to tell later which of them have changed."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

# A file that is missing has None, so that its creation counts as a change.
Snapshot = dict[Path, tuple[int, ...] | None]


def snapshot_of(paths: Iterable[Path]) -> Snapshot:
    return {path: _state_of(path) for path in paths}


def _state_of(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):  # an import may name an impossible path
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
