import os

import pytest

from lrcodegen.cli import main

# LRCODEGEN_ROUNDS=20 runs twenty times as many random grammars.
ROUNDS = int(os.environ.get("LRCODEGEN_ROUNDS", "1"))


def pytest_generate_tests(metafunc):
    if marker := metafunc.definition.get_closest_marker("seeds"):
        metafunc.parametrize("seed", range(marker.args[0] * ROUNDS))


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
