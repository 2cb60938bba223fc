"""Sets the switches of `runtime/switches.py` for one module."""

from __future__ import annotations

from lrcodegen.emit.features import Result, steps_see_every_token
from lrcodegen.emit.scanning import Scanning
from lrcodegen.options import Options


def switches_of(
    scanning: Scanning, options: Options, is_direct: bool
) -> frozenset[str]:
    """The names of the switches that are on."""
    features, machine = scanning.features, scanning.machine
    grammar = machine.table.grammar
    has_indentation = grammar.file.indent is not None
    implied, forced, due = map(grammar.supplied_by, ("%implied", "%forced", "%due"))
    is_in_bulk = scanning.bulk and not steps_see_every_token(grammar)
    values = {
        "BUILDS_TREE": features.result is Result.TREE,
        "HAS_POSITIONS": features.has_positions,
        "PAUSES_COLLECTOR": features.result is not Result.VALUES,
        "HAS_RECOVERY": features.recovers,
        "HAS_STREAMS": options.stream,
        "IS_BYTES": grammar.file.is_bytes,
        "HAS_CASELESS_LITERALS": scanning.caseless,
        "HAS_KEYWORDS": scanning.keywords,
        "HAS_WORD_ENDINGS": scanning.endings,
        "HAS_PREFERENCES": scanning.preferences,
        "HAS_RAW_TOKENS": scanning.raw,
        "HAS_HOOKS": scanning.hooks,
        "HAS_EMPTY_TOKENS": any(x.terminal.scan and x.bit for x in scanning.patterns),
        "HAS_RUNAWAYS": scanning.runaways,
        "HAS_LONG_TRIALS": options.is_lr and machine.has_long_trials,
        "HAS_TIES": machine.ties,
        "HAS_INDENTATION": has_indentation,
        "HAS_IMPLIED_TOKENS": implied,
        "HAS_FORCED_TOKENS": forced,
        "HAS_DUE_TOKENS": due,
        "STEPS_SEE_ALL": steps_see_every_token(grammar),
        "READS_GAPS": has_indentation or forced or implied,
        "HAS_STATES": options.is_lr or options.algorithm == "glr",
        "IS_GLR": options.algorithm == "glr",
        "HAS_DPREC": any(each.origin.dprec for each in grammar.productions),
        "IS_OPERATOR_PRECEDENCE": options.algorithm == "operator",
        "SCANS_IN_BULK": is_in_bulk,
        "SCANS_IN_PARTS": scanning.bulk and scanning.bulk.cut and not options.lean,
        "HAS_FUNCTIONS": is_direct,
        "IS_FED": is_direct and is_in_bulk,
        "CALLS_FUNCTIONS": is_direct and not is_in_bulk,
        "NOTES_ENDS": features.has_positions or options.stream or implied,
        "LOGS_KINDS": features.hooks or has_indentation,
    }
    return frozenset(name for name, value in values.items() if value)
