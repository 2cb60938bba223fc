"""The process in which grammars are analysed, so that the server never blocks.

It keeps running from one edit to the next. A new job interrupts the current one.
"""

from __future__ import annotations

import _thread
import os
import pickle
import queue
import signal
import sys
import threading
from typing import Any, BinaryIO

from lrcodegen.editor.findings import Findings, findings_of
from lrcodegen.grammar.diagnostics import Diagnostic


class _Superseded(BaseException):
    """Aborts an analysis for a newer job. `except Exception` does not catch it."""


class _Worker:
    def __init__(self) -> None:
        self.jobs: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.is_busy = False

    def listen(self, requests: BinaryIO) -> None:
        try:
            while True:
                self.jobs.put(pickle.load(requests))
                _thread.interrupt_main()
        finally:  # the server has gone
            os._exit(0)

    def interrupt(self, *_: object) -> None:
        if self.is_busy and not self.jobs.empty():
            self.is_busy = False
            raise _Superseded

    def work(self, answers: BinaryIO) -> None:
        while True:
            number, source, others = self.jobs.get()
            try:
                self.is_busy = True
                self.interrupt()
                findings = _analysed(source, others)
                self.is_busy = False
            except _Superseded:
                continue
            pickle.dump((number, findings), answers)
            answers.flush()


def _analysed(source: Any, others: Any) -> Findings:
    try:
        return findings_of(source, others)
    except Exception as error:  # the next edit may well be analysed
        message = f"lrcodegen failed on this grammar: {type(error).__name__}: {error}"
        return Findings([(Diagnostic("error", source.at(0), message), None)])


def main() -> None:
    worker, answers = _Worker(), sys.stdout.buffer
    sys.stdout = sys.stderr
    signal.signal(signal.SIGINT, worker.interrupt)
    threading.Thread(target=worker.listen, args=[sys.stdin.buffer], daemon=True).start()
    worker.work(answers)
