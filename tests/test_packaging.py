"""Wheels of lrcodegen, and of the projects that use it. Nothing is downloaded."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from support.paths import ROOT, SAMPLES


def python(*arguments, cwd, path=None):
    environment = {**os.environ, "PYTHONPATH": str(path or "")}
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def built_and_unpacked(project, tmp_path):
    """The wheel is built from the sdist, so both are tried."""
    python(
        "-m",
        "build",
        "--no-isolation",
        "--outdir",
        tmp_path / "dist",
        project,
        cwd=tmp_path,
    )
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    return tmp_path / "site"


def test_the_wheel_generates_standalone_parsers(tmp_path):
    site = built_and_unpacked(ROOT, tmp_path)
    assert str(site) in python(
        "-c",
        "import lrcodegen.templating as t; print(t._FOLDER)",
        cwd=tmp_path,
        path=site,
    )
    (tmp_path / "input.json").write_text(
        text := json.dumps({"é": [1, -2.5e3, None, "\n"]})
    )
    for backend in ("tables", "direct"):
        arguments = [SAMPLES / "json.bnf", "--backend", backend, "-o", f"{backend}.py"]
        python("-m", "lrcodegen", *arguments, cwd=tmp_path, path=site)
        assert (
            python("-S", f"{backend}.py", "input.json", cwd=tmp_path)
            == f"{json.loads(text)}\n"
        )


@pytest.fixture(params=["setuptools", "setup_py", "hatch", "vendored"])
def project(request, tmp_path):
    return shutil.copytree(
        SAMPLES / "projects" / request.param, tmp_path / request.param
    )


def test_an_example_project_builds_a_wheel_that_needs_no_lrcodegen(project, tmp_path):
    site = built_and_unpacked(project, tmp_path)
    program = "import durations; print(durations.parse('1h 30m'))"
    assert python("-S", "-c", program, cwd=tmp_path, path=site) == "5400\n"


def test_an_editable_install_generates_without_importing_the_package(project, tmp_path):
    (project / "src/durations/__init__.py").write_text("raise SystemExit('imported')")
    backend = (
        "setuptools.build_meta"
        if project.name.startswith("setup")
        else "hatchling.build"
    )
    python(
        "-c", f"import {backend} as b; b.build_editable({str(tmp_path)!r})", cwd=project
    )
    (tmp_path / "input").write_text("2m")
    assert (
        python("-S", project / "src/durations/parser.py", "input", cwd=tmp_path)
        == "120\n"
    )
