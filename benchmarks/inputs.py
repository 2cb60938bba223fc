"""Seeded inputs, the same on every run."""

import contextlib
import json
import random
import string
from pathlib import Path

ROOT = Path(__file__).parents[1]
LEVELS = [
    ["||"],
    ["&&"],
    ["|"],
    ["^"],
    ["&"],
    ["==", "!="],
    ["<", ">"],
    [">>"],
    ["+", "-"],
    ["*"],
]

_PENLIGHT = Path("/usr/share/lua/5.1/pl")


def json_records(count: int) -> str:
    rng = random.Random(1)

    def word() -> str:
        return "".join(rng.choices(string.ascii_lowercase, k=rng.randint(3, 10)))

    records = [
        {
            "id": number,
            "name": f"{word()} {word()}",
            "active": rng.random() < 0.5,
            "score": round(rng.uniform(-100, 100), 3),
            "tags": [word() for _ in range(rng.randint(0, 5))],
            "owner": {
                "login": word(),
                "note": rng.choice([None, word(), word(), 'é\n"']),
            },
            "history": [rng.randrange(10_000) for _ in range(rng.randint(0, 6))],
        }
        for number in range(count)
    ]
    return json.dumps(records, indent=1)


def short_json(count: int) -> list[str]:
    rng = random.Random(2)
    shapes = [
        '{"a": %d, "b": true}',
        "[%d, 2, null]",
        '{"key": [%d]}',
        '[%d, "x", 3.5, 4]',
    ]
    return [rng.choice(shapes) % rng.randrange(1000) for _ in range(count)]


def arithmetic(operands: int) -> str:
    rng = random.Random(3)

    def expression(size: int) -> str:
        parts: list[str] = []
        while size > 0:
            inner = rng.randint(2, 6) if rng.random() < 0.1 else 1
            inner = min(inner, size)
            operand = f"({expression(inner)})" if inner > 1 else str(rng.randrange(100))
            parts += [rng.choice(rng.choice(LEVELS)), operand]
            size -= inner
        return " ".join(parts[1:])

    return expression(operands)


def lua_files() -> list[str]:
    return [path.read_text("utf-8") for path in sorted(_PENLIGHT.glob("*.lua"))]


def json_files() -> list[str]:
    """Those of middling size that this machine's packages have brought."""
    paths = sorted(
        p for top in ("/usr/share", "/usr/lib") for p in Path(top).rglob("*.json")
    )
    texts = []
    for path in (p for p in paths if p.is_file() and 1000 < p.stat().st_size < 20_000):
        with contextlib.suppress(ValueError, OSError):
            json.loads(text := path.read_text("utf-8"))
            texts.append(text)
    return texts[:: len(texts) // 60 + 1]


def lua_program() -> str | None:
    """All of Penlight, each file as the body of a function."""
    texts = lua_files()
    return "".join(f"f = function(...)\n{text}\nend\n" for text in texts) or None
