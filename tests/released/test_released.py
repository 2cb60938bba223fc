"""What was written for a release keeps working. See README.md."""

import json
import zlib

import pytest

from released import observing, replaying

each_release = pytest.mark.parametrize(
    "folder", replaying.RELEASES, ids=lambda f: f.name
)


def is_quick(parser):
    """The first release without its trees, and a fixed share of each later one."""
    if parser["folder"] == replaying.RELEASES[0]:
        return not parser["name"].endswith(", as trees")
    return zlib.crc32(parser["name"].encode()) % 11 == 0


def test_the_releases_are_at_hand():
    names = [folder.name for folder in replaying.RELEASES]
    assert names[:2] == ["0.1.0", "0.1.0-d9ca234"]


@pytest.mark.parametrize(
    "parser",
    list(filter(is_quick, replaying.recorded_grammars())),
    ids=replaying.title_of,
)
def test_grammar_gives_its_results(parser):
    backend = ("tables", "direct")[zlib.crc32(parser["name"].encode()) % 2]
    replaying.check_results(parser, observing.load(parser, parser["folder"], backend))


@pytest.mark.parametrize(
    "program", replaying.PROGRAMS, ids=lambda p: f"{p.parents[1].name} {p.name}"
)
def test_program_prints_the_same(program, tmp_path):
    printed = (program / "printed.txt").read_text("utf-8")
    assert observing.printed_by(program, tmp_path) == printed


@each_release
def test_settings_keep_their_meaning(folder, tmp_path):
    built = observing.build(folder, tmp_path)
    parsers = [p for p in replaying.recorded_parsers(folder) if "output" in p]
    assert sorted(built) == sorted(parser["output"] for parser in parsers)
    for parser in parsers:
        replaying.check_results(parser, built[parser["output"]])


@each_release
def test_interface_is_only_extended(folder):
    released = json.loads((folder / "interface.json").read_text("ascii"))
    assert released.pop("format") == observing.FORMAT
    today = observing.interface(folder)
    assert [name for name in released if name not in today] == []
    for name, parameters in released.items():
        assert replaying.extends(today[name], parameters), name


@pytest.mark.parametrize(
    "new, is_extension",
    [
        ("text end=0 * start=None", True),
        ("text * more=1 start=None", True),
        ("text start=None", True),
        ("source * start=None", False),
        ("text end * start=None", False),
        ("text * start=0", False),
        ("* text start=None", False),
        ("text", False),
    ],
)
def test_what_counts_as_an_extension(new, is_extension):
    assert replaying.extends(new.split(), ["text", "*", "start=None"]) is is_extension
