"""A small client of the language server, for its tests and its benchmark."""

from __future__ import annotations

import itertools
import json
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

_PATIENCE = 60  # seconds


class ServerError(Exception):
    pass


class Client:
    def __init__(self, folder: Path, capabilities: Any = None) -> None:
        command = [sys.executable, "-m", "lrcodegen", "lsp"]
        self.process: Any = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        self.numbers = itertools.count(1)
        self.answers: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.published: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.requests: queue.SimpleQueue[Any] = queue.SimpleQueue()  # the server's
        threading.Thread(target=self._listen, daemon=True).start()
        self.ask("initialize", rootUri=folder.as_uri(), capabilities=capabilities or {})
        self.tell("initialized")

    def tell(self, method: str, **params: Any) -> None:
        self._send({"method": method, "params": params})

    def ask(self, method: str, **params: Any) -> Any:
        self._send(
            {"id": next(self.numbers), "method": method, "params": params or None}
        )
        answer = self.answers.get(timeout=_PATIENCE)
        if "error" in answer:
            raise ServerError(answer["error"]["message"])
        return answer["result"]

    def open(self, path: Path, text: str) -> None:
        document = {
            "uri": path.as_uri(),
            "languageId": "bnf",
            "version": 0,
            "text": text,
        }
        self.tell("textDocument/didOpen", textDocument=document)

    def change(self, path: Path, text: str) -> None:
        document = {"uri": path.as_uri(), "version": next(self.numbers)}
        changes = [{"text": text}]
        self.tell(
            "textDocument/didChange", textDocument=document, contentChanges=changes
        )

    def diagnostics(self, path: Path) -> Any:
        """The next that are published for that file."""
        while (found := self.published.get(timeout=_PATIENCE))["uri"] != path.as_uri():
            pass
        return found["diagnostics"]

    def close(self) -> int:
        self.ask("shutdown")
        self._send({"method": "exit"})
        self.process.stdin.close()
        return int(self.process.wait(_PATIENCE))

    def _send(self, message: dict[str, Any]) -> None:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _listen(self) -> None:
        with self.process.stdout as stream:
            while line := stream.readline():
                length = int(line.partition(b":")[2])
                while stream.readline().strip():
                    pass
                message = json.loads(stream.read(length))
                if "method" not in message:
                    self.answers.put(message)
                elif message["method"] == "textDocument/publishDiagnostics":
                    self.published.put(message["params"])
                elif "id" in message:
                    self.requests.put(message)
