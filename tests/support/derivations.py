def check_examples(conflicts, grammar):
    """Replays the derivations that `analyze --json` gives against the grammar."""
    kinds = grammar.kinds
    rules = {(kinds[p.lhs], *(kinds[s] for s in p.rhs)) for p in grammar.productions}
    for conflict in conflicts:
        one, other = conflict["derivations"]
        assert conflict["example"] == one["symbols"]
        for derivation in (one, other):
            symbols = [derivation["start"]]
            assert symbols[0] in grammar.starts
            for step in derivation["steps"]:
                assert (symbols[step["at"]], *step["by"]) in rules
                symbols[step["at"] : step["at"] + 1] = step["by"]
            assert symbols == derivation["symbols"]
            assert [*symbols, "$end"][derivation["dot"]] == conflict["token"]
        assert one["symbols"][: one["dot"]] == other["symbols"][: other["dot"]]
        if conflict["ambiguous"]:
            assert one["symbols"] == other["symbols"] and one["steps"] != other["steps"]
