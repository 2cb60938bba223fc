"""Gathers figures into the Markdown tables of docs/performance.md, and judges targets."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

PAGE = Path(__file__).parents[1] / "docs/performance.md"
SPEEDS = ("`tables`", "`direct`")


@dataclass(frozen=True)
class Table:
    """The headings of the columns. They tell a table on the page, as labels tell a row."""

    labels: tuple[str, ...]
    figures: tuple[str, ...] = SPEEDS

    @property
    def head(self) -> list[str]:
        rule = "|" + "---|" * len(self.labels) + "--:|" * len(self.figures)
        return [_line(*self.labels, *self.figures), rule]

    def add(self, *cells: str | float) -> None:
        """Print the row at once too, so that a run that stops has lost nothing."""
        texts = [each if isinstance(each, str) else f"{each:.2f}" for each in cells]
        row = _line(*texts)
        _rows.setdefault(self, {})[_line(*texts[: len(self.labels)])] = row
        print(row)


_rows: dict[Table, dict[str, str]] = {}
_verdicts: list[str] = []


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def at_least(target: float, figure: float, what: str) -> None:
    _judge(figure >= target, f"{what}: {figure:.2f}, for at least {target}")


def at_most(target: float, figure: float, what: str) -> None:
    _judge(figure <= target, f"{what}: {figure:.2f}, for at most {target}")


def _judge(is_met: bool, text: str) -> None:
    _verdicts.append(f"{'met' if is_met else 'MISSED':8}{text}")


def print_summary() -> None:
    for table, rows in _rows.items():
        print("", *table.head, *rows.values(), sep="\n")
    if _verdicts:
        print("\nTargets", *_verdicts, sep="\n")


def write_page() -> None:
    """Put in the rows that were measured, and leave the others as they are."""
    lines = PAGE.read_text("utf-8").splitlines()
    for table, rows in _rows.items():
        if table.head[0] not in lines:
            raise SystemExit(f"{PAGE} has no table headed {table.head[0]}")
        start = lines.index(table.head[0]) + len(table.head)
        for labels, row in rows.items():
            at = start
            while at < len(lines) and lines[at] and not lines[at].startswith(labels):
                at += 1
            if at < len(lines) and lines[at]:
                lines[at] = row
            else:
                lines.insert(at, row)
    PAGE.write_text("\n".join(lines) + "\n", "utf-8")
