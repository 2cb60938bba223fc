"""Limits far above real use. Past one, a grammar is refused quickly and clearly."""

MAX_CHARACTERS = 3_000_000  # in a grammar file
MAX_TOKENS = 10_000
MAX_PATTERNS = 500  # tokens with a pattern, each two of which are compared
MAX_NESTING = 50  # brackets and repeat marks inside one another
MAX_PRODUCTIONS = 100_000  # after sugar is written out
MAX_INSTANCES = 2_000  # distinct uses of rules with parameters
MAX_INSTANCE_NAME = 1_000  # characters in one such use, arguments included
MAX_PATTERN_LENGTH = 100_000  # after {OTHER} is written out
MAX_STATES = 50_000  # the default of --max-states
MAX_COUNT = 100  # in x{n}
MAX_WRITTEN_OUT = 20_000  # symbols in one alternative, with counts and %inline
MAX_VALUE_DEPTH = 180  # tuples, lists and choices inside one another, with %inline
MAX_PATHS_WITH_HEAD = 1_024  # productions of an alternative that cannot have tails
