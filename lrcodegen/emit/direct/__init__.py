"""The direct back end: state functions that call each other, for ordinary input.

`inlining.py` says which rules get a function, `regions.py` and `sharing.py` which states
share one, and `flow.py` follows the automaton to give each a body of `nodes.py`.
`lookahead.py` plans how a state tells its next token. `writing.py` turns a body into
statements, with `reading.py` for tokens and `blocks.py` for loops. `plan.py` does it all.
"""
