"""The .bnf notations, read into a `GrammarFile`."""
