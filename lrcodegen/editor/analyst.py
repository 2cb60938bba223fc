"""Sends changed grammars to the worker process for analysis, the latest first."""

from __future__ import annotations

import asyncio
import contextlib
import itertools
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

import lrcodegen
from lrcodegen.editor.documents import Documents
from lrcodegen.editor.findings import Findings
from lrcodegen.grammar.diagnostics import Diagnostic

_LAUNCHER = Path(__file__).with_name("launch_worker.py")


class Analyst:
    """The queue of analyses. Its methods and `deliver` run in the server's event loop."""

    def __init__(
        self, documents: Documents, deliver: Callable[[Path, Findings], None]
    ) -> None:
        self.documents, self.deliver = documents, deliver
        self.waiting: list[Path] = []  # the last is being analysed
        self._numbers, self._number = itertools.count(), -1
        self._jobs: queue.SimpleQueue[Any] | None = None

    def analyse(self, roots: list[Path]) -> None:
        self.waiting = [each for each in self.waiting if each not in roots] + roots
        self._send()

    def keep_only(self, roots: set[Path]) -> None:
        """Cancel the analysis of every other grammar."""
        current = self.waiting[-1:]
        self.waiting = [each for each in self.waiting if each in roots]
        if self.waiting[-1:] != current:
            self._send()

    def _send(self) -> None:
        while self.waiting:
            if source := self.documents.source(self.waiting[-1]):
                self._number, self._jobs = (
                    next(self._numbers),
                    self._jobs or self._start(),
                )
                self._jobs.put((self._number, source, [*self.documents.open.values()]))
                return
            self.waiting.pop()

    def _receive(self, number: int, findings: Findings) -> None:
        if number == self._number and self.waiting:
            self.deliver(self.waiting.pop(), findings)
            self._send()

    def _lose_worker(self) -> None:
        """Report that the worker has died. The next job starts a new one."""
        self._jobs = None
        for source in filter(None, map(self.documents.source, self.waiting[-1:])):
            fault = Diagnostic(
                "error", source.at(0), "the analysis was ended, unfinished"
            )
            self._receive(self._number, Findings([(fault, None)]))

    def _start(self) -> queue.SimpleQueue[Any]:
        """Start the worker. Threads serve its pipes, since a large grammar can fill them."""
        home = Path(lrcodegen.__file__).parent.parent
        command = [sys.executable, str(_LAUNCHER), str(home)]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        loop = asyncio.get_running_loop()
        threading.Thread(target=_write, args=[jobs, process.stdin], daemon=True).start()
        threading.Thread(
            target=self._read, args=[process.stdout, loop], daemon=True
        ).start()
        return jobs

    def _read(self, answers: IO[bytes], loop: asyncio.AbstractEventLoop) -> None:
        with contextlib.suppress(RuntimeError):  # the loop has closed
            try:
                while True:
                    loop.call_soon_threadsafe(self._receive, *pickle.load(answers))
            except (EOFError, pickle.UnpicklingError):
                loop.call_soon_threadsafe(self._lose_worker)


def _write(jobs: queue.SimpleQueue[Any], requests: IO[bytes]) -> None:
    with contextlib.suppress(OSError):
        while True:
            requests.write(pickle.dumps(jobs.get()))
            requests.flush()
