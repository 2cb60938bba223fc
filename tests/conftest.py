import compileall
import gc
import math
import os
from pathlib import Path

import pytest

import lrcodegen
from lrcodegen.cli import main

# LRCODEGEN_ROUNDS=20 runs twenty times as many random grammars.
ROUNDS = int(os.environ.get("LRCODEGEN_ROUNDS", "1"))
# `make test` runs one seed in so many, and `make portability` the rest.
QUICK_SHARE = 10


def pytest_configure(config):
    # Every loaded parser stays in sys.modules, and the collector would rescan them all.
    gc.set_threshold(50_000)
    if not hasattr(config, "workerinput"):  # once, not in each of xdist's workers
        # Under PYTHONDONTWRITEBYTECODE, each subprocess would compile all of lrcodegen.
        compileall.compile_dir(Path(lrcodegen.__file__).parent, quiet=2)


def pytest_generate_tests(metafunc):
    if marker := metafunc.definition.get_closest_marker("seeds"):
        seeds = range(marker.args[0] * ROUNDS)
        quick = math.ceil(len(seeds) / QUICK_SHARE)
        slow = [pytest.param(seed, marks=pytest.mark.sweep) for seed in seeds[quick:]]
        metafunc.parametrize("seed", [*seeds[:quick], *slow])


@pytest.fixture(params=["tables", "direct"])
def backend(request):
    return request.param


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as exit:
            main([str(argument) for argument in arguments])
        captured = capsys.readouterr()
        return exit.value.code or 0, captured.out, captured.err

    return run
