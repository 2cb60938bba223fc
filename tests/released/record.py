"""Records what the importable lrcodegen does. README.md says how to run it."""

import json
import random
import shutil
import sys
import tempfile
from pathlib import Path

from support.cases import read_cases, tomllib

import lrcodegen
from lrcodegen.options import ALGORITHMS, BACKENDS
from released import observing

HERE = Path(__file__).parent
RELEASE = Path(lrcodegen.__file__).parents[1]
INPUTS = tomllib.loads((HERE / "inputs.toml").read_text("utf-8"))
SAMPLES = INPUTS["texts"] | INPUTS["bytes"] | INPUTS["tokens"]


def parsers():
    """Each parser to record, with its inputs."""
    for file, texts in SAMPLES.items():
        is_small = file.startswith("textbook")
        for algorithm in ALGORITHMS if is_small else ["lr1"]:
            options = {"algorithm": algorithm}
            yield {
                "name": f"{file} {algorithm}",
                "file": file,
                "options": options,
            }, texts
    for case in read_cases(*sorted((RELEASE / "tests" / "cases").glob("*.toml"))):
        pairs = [p for key in ("values", "kinds", "rejects") for p in case.get(key, [])]
        texts = [*case.get("accepts", []), *(pair[0] for pair in pairs)]
        parser = {"name": case["name"], "grammar": case["grammar"]}
        yield parser | {"options": case.get("options", {})}, texts


def variants(parser):
    def variant(title, **options):
        name = f"{parser['name']}, {title}"
        return parser | {"name": name, "options": parser["options"] | options}

    yield parser
    algorithm = parser["options"].get("algorithm", "lr1")
    if algorithm == "lr1":
        yield variant("as trees", tree=True, trivia=True)
    if algorithm in ("lr1", "glr"):
        yield variant("as a stream", stream=True)
    if algorithm == "lr1" and parser.get("file") in INPUTS["texts"] | INPUTS["bytes"]:
        yield variant("lean", lean=True)


def damaged(text, are_tokens):
    """Cut short, with a piece left out, and with a piece out of place."""
    pieces = text.split() if are_tokens else list(text)
    if pieces:
        chance = random.Random(text)
        cut, gap, place = (chance.randrange(len(pieces)) for _ in range(3))
        for changed in (
            pieces[:cut],
            pieces[:gap] + pieces[gap + 1 :],
            [*pieces[:place], chance.choice(pieces), *pieces[place:]],
        ):
            yield (" " if are_tokens else "").join(changed)


def stream_calls(texts):
    """Sentences alone and in a row, whole and damaged, and cut in several ways."""
    lines = [text.removesuffix("\n") + "\n" for text in texts]
    for text, line in zip(texts[:3], lines):
        yield "iterparse", text, {"cut": 1}
        yield "parse_prefix", f"<< {line}\x01", {"position": 3}
    if lines and texts[0]:
        spoilt = f"{lines[0]}{next(damaged(texts[0], False))}\x01\n{lines[0]}"
        yield "iterparse", "".join(lines), {"cut": 3}
        yield "iterparse", "".join(lines), {"cut": 1000, "on_error": True}
        yield "iterparse", spoilt, {"cut": 2, "on_error": True}


def calls(module, texts, options, are_tokens=False):
    if options.get("stream") and not are_tokens:
        yield from stream_calls(texts)
        texts = texts[:1]
    suffix = "_tokens" if are_tokens else ""
    broken = [each for text in texts for each in damaged(text, are_tokens)]
    if options.get("algorithm", "lr1") == "lr1" and options.get("trivia"):
        broken = broken[:2]  # errors are the same as without trees
    arguments = {"trivia": True} if options.get("trivia") and not are_tokens else {}
    for text in dict.fromkeys([*texts, *broken, ""]):
        yield "parse" + suffix, text, arguments
        if hasattr(module, "recover"):
            yield "recover" + suffix, text, {}
        if hasattr(module, "recover") and are_tokens:
            yield "recover_tokens", text, {"strategy": "productions"}
    for text in texts[:2]:
        if hasattr(module, "parse_all"):
            yield "parse_all", text, {}
        if hasattr(module, "expected_after") and not are_tokens:
            yield "expected_after", text[: len(text) // 2], {}
        if options.get("start") == ["value", "member"]:
            yield "parse", f'"key": {text}', {"start": options["start"][-1]}


def lines_of(parser, modules, planned):
    yield parser | {"names": " ".join(observing.public_names(modules[0]))}
    for function, given, arguments in planned:
        if parser.get("file") in INPUTS["bytes"]:
            arguments = arguments | {"bytes": True}
        call = function, given, arguments
        (result,) = {observing.result_of(module, *call) for module in modules}
        yield [*call, result]


def results(folder):
    for plain, texts in parsers():
        for parser in variants(plain):
            try:
                modules = [observing.load(parser, folder, b) for b in BACKENDS]
            except lrcodegen.GrammarError:
                continue
            are_tokens = parser.get("file") in INPUTS["tokens"]
            planned = calls(modules[0], texts, parser["options"], are_tokens)
            yield from lines_of(parser, modules, planned)
    with tempfile.TemporaryDirectory() as scratch:
        built = observing.build(folder, Path(scratch))
    settings = tomllib.loads((HERE / "settings.toml").read_text("utf-8"))
    for entry in settings["tool"]["lrcodegen"]["parsers"]:
        output = Path(entry["output"]).name
        texts = INPUTS["texts"][entry["grammar"].removeprefix("grammars/")]
        planned = calls(built[output], texts, entry)
        yield from lines_of(
            {"name": output, "output": output}, [built[output]], planned
        )


def record(folder):
    (folder / "grammars").mkdir(parents=True)
    for file in SAMPLES:
        copy = folder / "grammars" / file
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(RELEASE / "samples" / file, copy)
    shutil.copy(HERE / "settings.toml", folder)
    for program in folder.glob("programs/*"):
        with tempfile.TemporaryDirectory() as scratch:
            printed = observing.printed_by(program, scratch)
        (program / "printed.txt").write_text(printed, "utf-8")
    lines = (json.dumps(line) + "\n" for line in results(folder))
    (folder / "results.jsonl").write_text("".join(lines))
    interface = {"format": observing.FORMAT, **observing.interface(folder)}
    entries = (f"{json.dumps(key)}: {json.dumps(v)}" for key, v in interface.items())
    (folder / "interface.json").write_text("{\n" + ",\n".join(entries) + "\n}\n")


if __name__ == "__main__":
    record(HERE / sys.argv[1])
