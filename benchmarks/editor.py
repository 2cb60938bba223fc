"""The language server's time from an edit to its messages, beside `analyze`."""

import contextlib
import io
import itertools
import tempfile
from pathlib import Path
from time import perf_counter

from benchmarks.languages import sample
from benchmarks.lsp_client import Client
from benchmarks.measuring import best_times
from lrcodegen.cli import main


def after_an_edit() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, client = Path(folder, "python.bnf").resolve(), Client(Path(folder))
        rounds = itertools.count()

        def edited() -> str:
            """Each time with another keyword, so that nothing can be remembered."""
            return sample("python").replace('"pass"', f'"pass{next(rounds)}"')

        def edit() -> None:
            client.change(path, edited())
            if client.diagnostics(path):
                raise SystemExit("the Python sample has messages")

        def analyze() -> None:
            path.write_text(edited(), "utf-8")
            with (
                contextlib.suppress(SystemExit),
                contextlib.redirect_stdout(io.StringIO()),
            ):
                main(["analyze", str(path)])

        client.open(path, edited())
        client.diagnostics(path)
        analyze()
        # By the wall clock, since the server is another process, and still runs.
        times = best_times({"analyze": analyze, "an edit": edit}, 11, perf_counter)
        client.close()
    print("\nThe Python sample, in warm processes")
    for name, seconds in times.items():
        print(f"{name:24}{seconds:8.3f} s{seconds / times['analyze']:8.2f} x analyze")
