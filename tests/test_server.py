"""The language server, through its protocol and from Neovim."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from markdown_it import MarkdownIt
from pygments.token import Token
from support.paths import SAMPLES, sample
from support.pythons import cpythons

import lrcodegen
from benchmarks.lsp_client import Client, ServerError
from lrcodegen.editor.pygments_lexer import GrammarLexer

AMBIGUOUS = 'e ::= "😀" | e "+" e\n'
MAIN = """%import "parts/atoms.bnf"
%import common
%type sum float
# Adds up.
sum ::= sum "+" atom => sum_of(atom.real, atom=atom)
      | pair(atom)   @Pair
pair(x) ::= "😀" x x
%{
def sum_of(*parts, **named): ...
%}
"""
ATOMS = 'atom ::= NUM => float(f"{NUM}") | 0\n   | "(" sum ")" | NAME\nNUM ::= /{D}+/\nD ::= /\\d/\n'


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    client = Client(tmp_path_factory.mktemp("workspace"))
    yield client
    assert client.close() == 0


class Editor:
    """Its places are marked by the text that they follow."""

    def __init__(self, client, folder):
        self.client, self.folder, self.texts = client, folder, {}

    def save(self, name, text):
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    def show(self, name, text):
        (self.client.change if name in self.texts else self.client.open)(
            self.folder / name, text
        )
        self.texts[name] = text

    def messages(self, name):
        return self.client.diagnostics(self.folder / name)

    def ask(self, method, name, after=None, **params):
        if after is not None:
            text = self.texts[name]
            lines = text[: text.index(after) + len(after)].split("\n")
            column = len(lines[-1].encode("utf-16-le")) // 2
            params["position"] = {"line": len(lines) - 1, "character": column}
        document = {"uri": (self.folder / name).as_uri()}
        return self.client.ask(
            f"textDocument/{method}", textDocument=document, **params
        )

    def text_of(self, uri):
        path = Path(uri.removeprefix("file://"))
        open_texts = {self.folder / name: text for name, text in self.texts.items()}
        return open_texts.get(path) or path.read_bytes().decode()

    def edited(self, changes):
        return {
            Path(uri).name: applied(self.text_of(uri), e) for uri, e in changes.items()
        }

    def places(self, found):
        return [(Path(each["uri"]).name, *start_of(each)) for each in found]


def start_of(thing):
    return thing["range"]["start"]["line"], thing["range"]["start"]["character"]


def applied(text, edits):
    units = [line.encode("utf-16-le") for line in text.splitlines(keepends=True)]
    data = b"".join(units)
    for edit in sorted(edits, key=start_of, reverse=True):
        ends = (edit["range"][end] for end in ("start", "end"))
        a, b = (sum(map(len, units[: p["line"]])) + 2 * p["character"] for p in ends)
        data = data[:a] + edit["newText"].encode("utf-16-le") + data[b:]
    return data.decode("utf-16-le")


@pytest.fixture
def editor(server, tmp_path):
    made = Editor(server, tmp_path.resolve())
    yield made
    for name in made.texts:
        server.tell(
            "textDocument/didClose", textDocument={"uri": (made.folder / name).as_uri()}
        )


@pytest.fixture
def project(editor):
    editor.save("main.bnf", MAIN)
    editor.save("parts/atoms.bnf", ATOMS)
    editor.show("main.bnf", MAIN)
    assert editor.messages("main.bnf") == []
    return editor


def fixes(editor, name, message, **context):
    context["diagnostics"] = []
    return editor.ask("codeAction", name, range=message["range"], context=context)


def formatted(editor, name):
    edits = editor.ask("formatting", name, options={"tabSize": 4, "insertSpaces": True})
    return applied(editor.texts[name], edits)


def wait_for(editor, name, words):
    """Wait until a file's messages have these words, or with None until it has none."""
    while True:
        text = "".join(each["message"] for each in editor.messages(name))
        if words in text if words else not text:
            return


@contextlib.contextmanager
def editor_with(folder, capabilities):
    client = Client(folder, capabilities)
    try:
        yield Editor(client, folder.resolve())
    finally:
        client.close()


def test_a_conflict_with_its_example_and_its_fix(editor):
    editor.show("g.bnf", AMBIGUOUS)
    (message,) = editor.messages("g.bnf")
    assert start_of(message) == (0, 13) and message["severity"] == 1
    assert "This has two parses" in message["message"]
    (fix,) = fixes(editor, "g.bnf", message)
    assert editor.edited(fix["edit"]["changes"]) == {"g.bnf": '%left "+"\n' + AMBIGUOUS}
    editor.show("g.bnf", '%left "+"\n' + AMBIGUOUS)
    assert fixes(editor, "g.bnf", message) == [] == editor.messages("g.bnf")


def test_a_misspelt_name(editor):
    editor.show("g.bnf", 's ::= "😀" itme\r\nitem ::= "x"\r\n')
    message = editor.messages("g.bnf")[0]
    (fix,) = fixes(editor, "g.bnf", message)
    assert (start_of(message), fix["title"]) == ((0, 11), "Write item")


@pytest.mark.parametrize(
    "text, wrong, right",
    [
        ('s ::= count="a" => -{}.real + 1', "cuont", "count"),
        ('s ::= item => [{}]\nitem ::= "a" @Items', "itme", "item"),
        ('s ::= n="1" => {}(n)', "flaot", "float"),
        ("s ::= /1{{{}}}/ EXP\nEXP ::= /e/", "EXPP", "EXP"),
        ('%soft {}\ns ::= "edition" /[a-z]+/', '"editon"', '"edition"'),
        ('%import "parts/{}"\ns ::= atom', "atomz.bnf", "atoms.bnf"),
        ('s ::= {}("a")\npair(x) ::= x x', "pari", "pair"),
    ],
)
def test_a_respelling_changes_only_the_word(editor, text, wrong, right):
    editor.save("parts/atoms.bnf", 'atom ::= "a"')
    editor.show("g.bnf", text.format(wrong))
    (message,) = (each for each in editor.messages("g.bnf") if wrong in each["message"])
    (fix,) = fixes(editor, "g.bnf", message)
    assert editor.edited(fix["edit"]["changes"]) == {"g.bnf": text.format(right)}


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r", "\n"])
def test_edits_keep_line_ends_and_the_byte_order_mark(editor, line_end, mark):
    def saved(text):
        return mark + text.replace("\n", line_end)

    editor.show("g.bnf", saved(AMBIGUOUS))
    (message,) = editor.messages("g.bnf")
    assert start_of(message) == (0, 13 + len(mark))
    (fix,) = fixes(editor, "g.bnf", message)
    assert editor.edited(fix["edit"]["changes"]) == {
        "g.bnf": saved('%left "+"\n' + AMBIGUOUS)
    }
    editor.show("g.bnf", saved("s::=t\nt::='a'=>1\n|'b'=>2"))
    editor.messages("g.bnf")
    assert formatted(editor, "g.bnf") == saved(
        "s ::= t\nt ::= 'a'  => 1\n    | 'b'  => 2\n"
    )
    changes = editor.ask("rename", "g.bnf", "s::=t", newName="u")["changes"]
    assert editor.edited(changes) == {"g.bnf": saved("s::=u\nu::='a'=>1\n|'b'=>2")}


def test_a_fix_keeps_the_line_ends_of_a_file_that_is_not_open(editor):
    part = 'list ::= item item\r\nitem ::= "a" | "(" lits ")"\r\n'
    editor.save("part.bnf", part)
    editor.show("g.bnf", '%import "part.bnf"\ns ::= list\n')
    (fix,) = fixes(editor, "part.bnf", editor.messages("part.bnf")[0])
    assert editor.edited(fix["edit"]["changes"]) == {
        "part.bnf": part.replace("lits", "list")
    }


def test_only_the_kinds_of_action_that_are_asked_for(editor):
    editor.show("g.bnf", AMBIGUOUS)
    (message,) = editor.messages("g.bnf")
    counts = {
        "source.organizeImports": 0,
        "refactor source.fixAll": 0,
        "quickfix.other": 0,
        "quickfix": 1,
        "refactor quickfix": 1,
    }
    assert counts == {
        only: len(fixes(editor, "g.bnf", message, only=only.split())) for only in counts
    }


def test_messages_follow_an_imported_file_on_disk(editor):
    editor.save("lib/part.bnf", '%import "deep/inner.txt"\npart ::= inner')
    editor.show("g.bnf", '%import "lib/part.bnf"\ns ::= part')
    wait_for(editor, "lib/part.bnf", "cannot import")
    editor.save("lib/deep/inner.txt", 'inner ::= "a"')
    wait_for(editor, "lib/part.bnf", None)
    editor.save("lib/part.bnf", 'other ::= "a"')
    wait_for(editor, "g.bnf", "part is not defined")
    (editor.folder / "lib/part.bnf").unlink()
    wait_for(editor, "g.bnf", "cannot import")


def test_messages_follow_the_settings_on_disk(editor):
    editor.show("g.bnf", AMBIGUOUS)
    wait_for(editor, "g.bnf", "conflict")
    settings = 'grammar = "g.bnf"\noutput = "g.py"\nalgorithm = "glr"\n'
    editor.save("pyproject.toml", f"[[tool.lrcodegen.parsers]]\n{settings}")
    wait_for(editor, "g.bnf", None)


def test_messages_follow_an_importer_on_disk(editor):
    editor.show("parts/part.bnf", "part ::= 'a' atom")
    wait_for(editor, "parts/part.bnf", "atom is not defined")
    editor.save("main.bnf", "%import 'parts/part.bnf'\ns ::= part\natom ::= 'b'")
    wait_for(editor, "parts/part.bnf", None)
    editor.save("main.bnf", "%import 'parts/part.bnf'\ns ::= part")
    wait_for(editor, "parts/part.bnf", "atom is not defined")


def test_messages_follow_a_lark_import_on_disk(editor):
    for step in (editor.save, editor.show):
        step("g.lark", "%import .part.WORD\nstart: WORD\n")
    wait_for(editor, "g.lark", "part")
    editor.save("part.lark", "WORD: /a/\n")
    wait_for(editor, "g.lark", None)
    editor.save("part.lark", "OTHER: /a/\n")
    wait_for(editor, "g.lark", "not defined")


def test_an_editor_that_watches_files_reports_a_distant_importer(tmp_path):
    watching = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
    with editor_with(tmp_path, watching) as editor:
        (wish,) = editor.client.requests.get(timeout=60)["params"]["registrations"]
        assert wish["registerOptions"] == {"watchers": [{"globPattern": "**/*.bnf"}]}
        editor.show("a/part.bnf", "part ::= 'a' atom")
        wait_for(editor, "a/part.bnf", "atom is not defined")
        editor.save("b/main.bnf", "%import '../a/part.bnf'\ns ::= part\natom ::= 'b'")
        created = {"uri": (tmp_path / "b/main.bnf").as_uri(), "type": 1}
        editor.client.tell(wish["method"], changes=[created])
        wait_for(editor, "a/part.bnf", None)


LABELLED = 's ::= "😀" N @Pair | s "+" s\nN ::= /x/\n'


def answers_to(folder, features):
    with editor_with(folder, {"textDocument": features}) as editor:
        editor.show("g.bnf", LABELLED)
        offers = editor.ask("completion", "g.bnf", '"😀" N')
        return {
            "fixes": fixes(editor, "g.bnf", editor.messages("g.bnf")[0]),
            "hover": editor.ask("hover", "g.bnf", "\nN")["contents"],
            "outline": editor.ask("documentSymbol", "g.bnf"),
            "kind": next(each["kind"] for each in offers if each["label"] == "N"),
            "colours": editor.ask("semanticTokens/full", "g.bnf")["data"],
            "requests": editor.client.requests.qsize(),
        }


def test_an_editor_that_can_show_little(tmp_path):
    colours = {"tokenTypes": ["string"], "tokenModifiers": [], "formats": ["relative"]}
    features = {
        "hover": {"contentFormat": ["plaintext"]},
        "semanticTokens": {"requests": {"full": True}, **colours},
    }
    answers = answers_to(tmp_path, features)
    assert answers["hover"] == {"kind": "plaintext", "value": "N ::= /x/"}
    assert [
        (each["name"], each.get("containerName"), start_of(each["location"]))
        for each in answers["outline"]
    ] == [("s", None, (0, 0)), ("Pair", "s", (0, 14)), ("N", None, (1, 0))]
    assert answers["colours"] == [0, 6, 4, 7, 0, 0, 17, 3, 7, 0]
    assert (answers["fixes"], answers["kind"], answers["requests"]) == ([], 12, 0)


@pytest.mark.parametrize("knows_preferred", [False, True])
def test_an_editor_that_can_show_more(tmp_path, knows_preferred):
    features = {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "completion": {"completionItemKind": {"valueSet": [*range(1, 26)]}},
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}},
            "isPreferredSupport": knows_preferred,
        },
    }
    answers = answers_to(tmp_path, features)
    assert (answers["hover"]["kind"], answers["kind"]) == ("markdown", 21)
    assert answers["outline"][0]["children"][0]["name"] == "Pair"
    assert ("isPreferred" in answers["fixes"][0]) == knows_preferred


ANALYSE = """
import asyncio, pathlib
from lrcodegen.editor.analyst import Analyst
from lrcodegen.editor.documents import Documents

async def analyse(path):
    documents, delivered = Documents(), asyncio.Queue()
    documents.set_text(path, "s ::= 'a' gone")
    Analyst(documents, lambda _, found: delivered.put_nowait(found)).analyse([path])
    print((await delivered.get()).diagnostics[0][0].message)

asyncio.run(analyse(pathlib.Path.cwd() / "g.bnf"))
"""


@pytest.mark.parametrize(
    "minor", [n for n in cpythons() if n >= 13 or n == sys.version_info.minor]
)
def test_the_worker_imports_nothing_from_the_workspace(minor, tmp_path):
    """From 3.13, `python -c` imports from the current folder before it runs its code."""
    script, workspace = tmp_path / "analyse.py", tmp_path / "workspace"
    script.write_text(ANALYSE)
    workspace.mkdir()
    for name in {*sys.stdlib_module_names, "lrcodegen", "jinja2", "sitecustomize"}:
        (workspace / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()")
    folders = (str(Path(each.__file__).parents[1]) for each in (lrcodegen, pytest))
    done = subprocess.run(
        [cpythons()[minor], script],
        cwd=workspace,
        env={
            **os.environ,
            "PYTHONPATH": os.pathsep.join(folders),
            "PYTHONDONTWRITEBYTECODE": "1",
        },
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert [path.stem for path in workspace.glob("*.ran")] == []
    assert done.stdout.startswith("gone is not defined"), done.stderr


def test_no_python_is_run(editor):
    mark = editor.folder / "ran"
    editor.show("g.bnf", f's ::= "a" => f()\n%{{\nf = open({str(mark)!r}, "w")\n%}}\n')
    assert editor.messages("g.bnf") == [] and editor.ask("hover", "g.bnf", "s")
    assert editor.ask(
        "formatting", "g.bnf", options={"tabSize": 4, "insertSpaces": True}
    )
    assert not mark.exists()


def test_the_projects_options_hold(editor):
    settings = 'grammar = "g.bnf"\noutput = "g.py"\nalgorithm = "glr"\n'
    editor.save("pyproject.toml", f"[[tool.lrcodegen.parsers]]\n{settings}")
    editor.show("g.bnf", AMBIGUOUS)
    assert editor.messages("g.bnf") == []


def test_a_part_is_analysed_within_its_grammar(editor):
    editor.save("main.bnf", MAIN)
    editor.show("parts/atoms.bnf", ATOMS)  # never saved, and it uses `sum`
    assert editor.messages("parts/atoms.bnf") == []
    editor.show("parts/atoms.bnf", ATOMS.replace("atom ", "atoms "))
    assert "atom is not defined" in editor.messages("main.bnf")[0]["message"]
    editor.show("parts/atoms.bnf", ATOMS)
    assert editor.messages("main.bnf") == []


def test_definitions_and_references(project):
    def definition(after):
        return project.places(project.ask("definition", "main.bnf", after))

    assert definition('"+" at') == [("atoms.bnf", 0, 0)]
    assert definition('"😀" x') == [("main.bnf", 6, 5)] and definition("# Ad") == []
    found = project.ask(
        "references", "main.bnf", "\nsu", context={"includeDeclaration": False}
    )
    assert project.places(found) == [
        ("main.bnf", 2, 6),
        ("main.bnf", 4, 8),
        ("atoms.bnf", 1, 9),
    ]
    project.show("parts/atoms.bnf", ATOMS + "broken ::= (")
    found = project.ask("definition", "parts/atoms.bnf", "| NAM")
    assert project.places(found)[0][0] == "common.bnf"
    assert project.places(project.ask("definition", "parts/atoms.bnf", "/{D")) == [
        ("atoms.bnf", 3, 0)
    ]


def test_renaming(project):
    def renamed(name, after, new):
        return project.edited(
            project.ask("rename", name, after, newName=new)["changes"]
        )

    main = (
        MAIN.replace("atom =>", "unit =>")
        .replace("(atom", "(unit")
        .replace("=atom", "=unit")
    )
    atoms = ATOMS.replace("atom", "unit")
    assert renamed("main.bnf", '"+" at', "unit") == {
        "main.bnf": main,
        "atoms.bnf": atoms,
    }
    assert renamed("main.bnf", '"😀" x', "y")["main.bnf"] == MAIN.replace(
        "(x)", "(y)"
    ).replace("x x", "y y")
    project.show("parts/atoms.bnf", ATOMS)
    assert renamed("parts/atoms.bnf", "= NU", "N") == {
        "atoms.bnf": ATOMS.replace("NUM", "N")
    }
    assert renamed("parts/atoms.bnf", "\nD", "DIGIT") == {
        "atoms.bnf": ATOMS.replace("D", "DIGIT")
    }
    for after, new, reason in [
        ("= NU", "pair", "is taken"),
        ("= NU", "a b", "not a name"),
        ("= NU", "len", "len means something else"),
        ("| NAM", "WORD", "belongs to the library"),
    ]:
        with pytest.raises(ServerError, match=reason):
            renamed("parts/atoms.bnf", after, new)


def test_no_rename_is_left_half_done(project):
    project.show("parts/atoms.bnf", ATOMS + "broken ::= sum ) => sum")
    with pytest.raises(ServerError, match="mend atoms.bnf first"):
        project.ask("rename", "main.bnf", "\nsu", newName="total")


def test_hover_has_the_types_of_all_uses(editor):
    editor.show("g.bnf", 's ::= p(n) p("x")\np(x) ::= x\nn ::= "1" => 1\n%type n int')
    editor.messages("g.bnf")
    assert "`int | str`" in editor.ask("hover", "g.bnf", "\np")["contents"]["value"]


def test_hover(project):
    text = project.ask("hover", "main.bnf", "%type s")["contents"]["value"]
    assert text.startswith("```lrcodegen\n# Adds up.\nsum ::= sum")
    assert text.endswith('Type: `float`\n\nA shortest sentence: `"😀" NUM NUM`')
    assert (
        "Type: `tuple[" in project.ask("hover", "main.bnf", "| pa")["contents"]["value"]
    )


@pytest.mark.parametrize(
    "rule, kind, sentence",
    [
        ('s ::= "``" "![a](b)" "`"', "Tree", '"``" "![a](b)" "`"'),
        ('s ::= "```" => """\n```\n# <b>\n````\n"""', "Any", '"```"'),
        ('s ::= "a" => {}\n%type s dict[\n\nstr, int]', "dict[str, int]", '"a"'),
    ],
)
def test_a_hover_shows_any_text_as_code(editor, rule, kind, sentence):
    editor.show("g.bnf", rule)
    editor.messages("g.bnf")
    text = editor.ask("hover", "g.bnf", "s")["contents"]["value"]
    block, *rest = MarkdownIt().parse(text)
    assert block.content == rule.partition("\n%type")[0] + "\n"
    parts = [part for each in rest for part in each.children or ()]
    assert [each.type for each in parts] == ["text", "code_inline"] * 2
    assert [each.content for each in parts[1::2]] == [kind, sentence]


def test_completion(project):
    def offers(typed):
        project.show("main.bnf", f"{MAIN}new ::= {typed}")
        found = project.ask("completion", "main.bnf", f"new ::= {typed}")
        return {each["label"] for each in found}

    assert offers("(a") >= {"atom", "NUM", "NAME", "sep", "pair"} and "x" not in offers(
        ""
    )
    assert "%prec" in offers("sum %") and "%left" in offers("sum\n%le") - offers(
        "sum %p"
    )
    assert offers("sum @") == {"Pair"}
    assert offers('"su') == offers("sum => su") == offers("sum # su") == set()


def test_outline_colours_and_formatting(project):
    outline = project.ask("documentSymbol", "main.bnf")
    assert [(s["name"], [c["name"] for c in s["children"]]) for s in outline] == [
        ("sum", ["Pair"]),
        ("pair", []),
    ]
    project.show("g.bnf", '/* a\nb */ s::="😀" N=>None\nN ::= /x/')
    data = project.ask("semanticTokens/full", "g.bnf")["data"]
    assert [tuple(data[n : n + 4]) for n in range(0, 40, 5)] == [
        *((0, 0, 4, 0), (1, 0, 4, 0), (0, 5, 1, 2), (0, 1, 3, 10)),
        *((0, 3, 4, 7), (0, 5, 1, 3), (0, 1, 2, 10), (0, 2, 4, 1)),
    ]
    edits = project.ask(
        "formatting", "g.bnf", options={"tabSize": 4, "insertSpaces": True}
    )
    wanted = '/* a\nb */\ns ::= "😀" N => None\nN ::= /x/\n'
    assert applied(project.texts["g.bnf"], edits) == wanted


def test_an_edit_cancels_a_long_analysis(editor):
    """The second text has 2**40 states, so its analysis would never end."""
    settings = 'grammar = "g.bnf"\noutput = "g.py"\nmax-states = 1_000_000_000\n'
    editor.save("pyproject.toml", f"[[tool.lrcodegen.parsers]]\n{settings}")
    editor.show("g.bnf", 's ::= "a"')
    editor.messages("g.bnf")
    rules = "".join(f'r{n} ::= "a" r{n + 1} | "b" r{n + 1}\n' for n in range(40))
    editor.show("g.bnf", f's ::= "a" s | "b" s | "a" r0\n{rules}r40 ::= "z"')
    time.sleep(0.3)  # so that it has begun
    assert len(editor.ask("documentSymbol", "g.bnf")) == 42
    editor.show("g.bnf", "s ::= 'a' gone")
    assert [each["message"][:19] for each in editor.messages("g.bnf")] == [
        "gone is not defined"
    ]


def test_columns_in_the_encoding_that_the_editor_asks_for(tmp_path):
    client, path = (
        Client(tmp_path, {"general": {"positionEncodings": ["utf-8"]}}),
        tmp_path / "g.bnf",
    )
    client.open(path, AMBIGUOUS)
    assert start_of(client.diagnostics(path)[0]) == (0, 15)
    client.close()


def test_without_the_extra(run, monkeypatch):
    for name in [
        n for n in sys.modules if n.startswith(("pygls", "lrcodegen.editor.server"))
    ]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "pygls", None)
    status, _, err = run("lsp")
    assert status == 1 and 'pip install "lrcodegen[lsp]"' in err


NEOVIM = """
local client = vim.lsp.start_client({cmd = {PYTHON, "-m", "lrcodegen", "lsp"}, root_dir = vim.fn.getcwd()})
vim.lsp.buf_attach_client(0, client)
local function wait_for(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end, 20))
end
wait_for(1)
local found = vim.diagnostic.get(0)[1]
vim.api.nvim_win_set_cursor(0, {found.lnum + 1, found.col})
local params = vim.lsp.util.make_range_params(0, "utf-16")
params.context = {diagnostics = {}}
local fix = vim.lsp.buf_request_sync(0, "textDocument/codeAction", params, 60000)[client].result[1]
vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
wait_for(0)
vim.fn.writefile({vim.fn.json_encode({found.message, found.col, found.end_col})}, "seen.json")
vim.cmd("write")
"""


@pytest.mark.skipif(not shutil.which("nvim"), reason="Neovim is not installed")
def test_from_neovim(tmp_path):
    (tmp_path / "g.bnf").write_text(AMBIGUOUS, "utf-8")
    (tmp_path / "drive.lua").write_text(
        NEOVIM.replace("PYTHON", json.dumps(sys.executable))
    )
    command = [
        "nvim",
        "--headless",
        "--clean",
        "-n",
        "g.bnf",
        "+luafile drive.lua",
        "+quitall!",
    ]
    done = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, timeout=150
    )
    assert (tmp_path / "seen.json").exists(), done.stderr
    message, start, end = json.loads((tmp_path / "seen.json").read_text("utf-8"))
    assert message.startswith('shift/reduce conflict on "+"')
    assert AMBIGUOUS.encode()[start:end] == b'e "+" e'
    assert (tmp_path / "g.bnf").read_text("utf-8") == '%left "+"\n' + AMBIGUOUS


def test_pygments():
    for text in (
        sample("json.bnf"),
        (SAMPLES / "textbook/expression.bnf").read_text("utf-8"),
    ):
        pairs = list(GrammarLexer().get_tokens(text))
        assert "".join(part for _, part in pairs) == text
        assert Token.Error not in dict(pairs)
    styles = {
        part: style for style, part in GrammarLexer().get_tokens(MAIN + "N ::= /x/")
    }
    assert [
        styles[each] for each in ("%import", "pair", "N", "/x/", "Pair", "def")
    ] == [
        *(Token.Keyword, Token.Name.Function, Token.Name.Constant),
        *(Token.String.Regex, Token.Name.Class, Token.Keyword),
    ]
