"""What a module's grammar and options ask for. `emit/switches.py` sets each of these.

The linker settles `if SWITCH:`, `if not SWITCH:` and `if SWITCH and condition:`, so a
module holds only the branches that are taken, and none of these names.
"""

from __future__ import annotations

# Results
BUILDS_TREE = False
HAS_POSITIONS = False  # each cell of the stack has its start and its end
PAUSES_COLLECTOR = False

# Options
HAS_RECOVERY = False
HAS_STREAMS = False

# Scanning
IS_BYTES = False
HAS_CASELESS_LITERALS = False
HAS_KEYWORDS = False
HAS_WORD_ENDINGS = False  # a literal that is no keyword must not end inside a word
HAS_PREFERENCES = False
HAS_RAW_TOKENS = False
HAS_HOOKS = False  # %when or %scan
HAS_EMPTY_TOKENS = False  # %scan may give a token no text
HAS_RUNAWAYS = False
HAS_LONG_TRIALS = False
HAS_TIES = False
HAS_INDENTATION = False
HAS_IMPLIED_TOKENS = False
HAS_FORCED_TOKENS = False
HAS_DUE_TOKENS = False
STEPS_SEE_ALL = False  # each token must pass the steps of the scanner, with the last
READS_GAPS = False  # a token may depend on the ignored text or the token before it

# Parsing
HAS_STATES = False  # the method is one of the LR family, or GLR
IS_GLR = False
HAS_DPREC = False
IS_OPERATOR_PRECEDENCE = False
SCANS_IN_BULK = False
SCANS_IN_PARTS = False
HAS_FUNCTIONS = False  # the back end is the direct one
IS_FED = False  # its state functions take the tokens of a bulk scan
CALLS_FUNCTIONS = False  # or else they read the text, and the table loop can call them
NOTES_ENDS = False  # state functions note where the last token ends
LOGS_KINDS = False  # state functions note each token, as it cannot be scanned again
