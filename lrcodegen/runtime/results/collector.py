"""The cycle collector"""

from __future__ import annotations

import gc
from collections.abc import Callable
from typing import Any

# Nodes form no cycles, yet the collector would scan a growing tree again and again.
# Set this to False to have `parse` leave the collector alone.
PAUSE_COLLECTOR = True

# Whoever takes the one item may pause the collector. So threads cannot undo each other's
# work, nor keep it paused for ever by overlapping.
_PERMIT = [True]
_SHORT_TEXT = 2_000  # one of so many characters is not worth a pause


def _without_collector(task: Callable[[], Any]) -> Any:
    """Run the task with the collector paused, and then put that back as it was."""
    if not PAUSE_COLLECTOR:
        return task()
    try:
        _PERMIT.pop()
    except IndexError:
        was_enabled = None
    else:
        was_enabled = gc.isenabled()
    try:
        if was_enabled:
            gc.disable()
        return task()
    finally:
        if was_enabled:
            gc.enable()
        if was_enabled is not None:
            _PERMIT.append(True)
