import json
import random

import pytest
from support.derivations import check_examples
from support.random_grammars import grammar_text, table_of

from properties.test_parsers_agree import sound_grammar


@pytest.mark.seeds(25)
def test_examples_are_derivations_and_fixes_help(seed, run, tmp_path):
    rng = random.Random(seed)
    while True:
        text = grammar_text(*sound_grammar(rng, has_precedence=False), action="")
        table = table_of(text)
        if 0 < (count := table.shift_reduce + table.reduce_reduce) < 8:
            break
    (tmp_path / "g.bnf").write_text(text)
    conflicts = json.loads(run("analyze", "g.bnf", "--json")[1])["conflicts"]
    assert len(conflicts) == count
    check_examples(conflicts, table.grammar)
    for fixed in map(table_of, {each["fix"] for each in conflicts} - {None}):
        assert fixed.shift_reduce + fixed.reduce_reduce < count
