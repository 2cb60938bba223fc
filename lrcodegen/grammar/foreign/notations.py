"""The notations that people paste into a .bnf file, as tables of their words.

When our notation learns a construct, only its row here changes.
"""

from __future__ import annotations

import re
from functools import lru_cache

from lrcodegen.grammar.bnf.lexer import ANGLE_NAME
from lrcodegen.grammar.foreign import spelling
from lrcodegen.grammar.foreign.model import Count, Idiom, Match, Names, Notation, Trap
from lrcodegen.grammar.syntax import quoted

_NAME = r"[^\W\d]\w*"
_DASHED_NAME = r"[^\W\d]\w*(?:-\w+)*"
_STRING = r"""(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
_RAW_STRING = r"""(?:"[^"\n]*"|'[^'\n]*')"""
_CHARACTER = r"""(?:"(?:[^"\\\n]|\\\w+|\\.)"|'(?:[^'\\\n]|\\\w+|\\.)')"""
_CLASS = r"\[(?:[^\]\\\n]|\\.){1,400}\]"
_PATTERN = r"/(?:[^/\\\n]|\\.)+/[a-z]*"
_CODE = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_HEX = r"[0-9A-Fa-f]+"
_SMALL = r"(?:100|\d\d?)(?!\d)"  # a count that a rule may have
_RULE = r"\g<name> ::="


def _are_known(text: str, names: Names) -> bool:
    """Whether `text` has no name but those of rules."""
    used = re.findall(
        _DASHED_NAME, re.sub(rf"{_RAW_STRING}|#x{_HEX}|%[\w.-]+", "", text)
    )
    return all(name in names or name in _ABNF_CORE for name in used)


def _is_class(match: Match, names: Names) -> bool:
    """Tells `[eE]` from the options `[sign]` and `["-"]`."""
    inside = match[0][1:-1]
    option = rf"(?:[\s|,()*+?]|{_STRING}|{_DASHED_NAME}(?!\w))+"
    has_symbol = re.search(rf"{_STRING}|{_NAME}", inside)
    return not (
        has_symbol and re.fullmatch(option, inside) and _are_known(inside, names)
    )


def _is_plainly_class(match: Match, names: Names) -> bool:
    """A mistyped option, such as `[sgin]` or `[my-rule]`, is not."""
    is_names = re.fullmatch(r"\[\s*[^\W\d][\w\s-]*\]", match[0])
    has_range = re.search(r"^\[\w?(?:\w-\w)+\w?-?\]$|\d-\d|a-zA-Z|A-Za-z", match[0])
    is_repeated = match.string.startswith(("*", "+"), match.end())
    return bool(has_range or is_repeated or not is_names) and _is_class(match, names)


def _classes(pattern: str, ours: spelling.Speller) -> tuple[Idiom, ...]:
    return (
        Idiom(pattern, ours, tells=True, applies=_is_plainly_class),
        Idiom(pattern, ours, applies=_is_class),
    )


def _is_phrase(name: str, text: str) -> bool:
    """Whether it has a rule that begins with no pattern, and so is no token."""
    return re.search(rf"(?m)^{name}\s*[:=]\s*[^\s/]", text) is not None


def _range(mark: str) -> Idiom:
    pattern = rf"({_CHARACTER})\s*(?:{mark})\s*({_CHARACTER})"
    return Idiom(pattern, spelling.literal_range, tells=True)


_SPACE = Idiom(r"\s+")
_C_COMMENT = Idiom(r"/\*[\s\S]*?\*/|//.*")
_HASH_COMMENT = Idiom(r"#.*")
_ESCAPED_LITERAL = Idiom(r"""(["'])(?:[^"'\\\n]|\\[ntr])+\1""")
_ANY_CHARACTER = Idiom(r"\.", r"/[\\s\\S]/")
_EXCEPTION = Idiom(r"-", "", lacking="write a pattern that excludes it: /(?!b)[a-z]/")
_TOKEN = rf"(?:{_STRING}|[A-Z][A-Z_0-9]*\b)"
_NOT_TOKEN = Idiom(rf"!(?={_TOKEN}(?![*+?])|\((?:\s*{_TOKEN}\s*[|/]?)+\)(?![*+?]))")
_NOT_RULE = Trap(
    rf"(?P<at>!)(?!{_TOKEN})(?P<name>{_NAME})",
    "{} looks at one token, not at what a rule matches",
    "write ::= in the rules",
    applies=lambda match, names: "::=" not in match.string
    and _is_phrase(match["name"], match.string),
)
_LOOKAHEAD = Idiom(
    r"[&!](?=[\w\"'(\[&])",
    "",
    tells=True,
    lacking="drop the test if the next token decides anyway, rule tokens out with "
    '!("a" | "b"), or put it in a pattern',
)
_NO_SPACE_SKIPPED = "it skips no white space, so add %ignore none"


def _is_choice(match: Match, names: Names) -> bool:
    """Whether all between two slashes is symbols of the grammar."""
    choice = match["choice"]
    if choice[0].isspace():
        choice = re.sub(r"\[\S+\]", "''", choice)
    return bool(re.search(rf"{_RAW_STRING}|\w", choice)) and _are_known(choice, names)


@lru_cache(maxsize=1)
def _has_no_choice(text: str) -> bool:
    """Without a bar or a second rule of one name, a grammar has one sentence at most."""
    heads = re.findall(r"(?m)^[ \t]*(\S+?)\s*(?:->|[:=→])", text)
    return "|" not in text and len(heads) == len(set(heads))


# A slash has white space on both sides or on neither; one that opens a pattern has not.
_SLASHES = Trap(
    r"(?<=[\w\"')\]*+?])(?:\s+(?=/\s)|(?=/\S))(?P<at>/(?P<choice>[^/\n]+)/)",
    "{} is a pattern, not a choice",
    "put a space before the pattern, and spell one at its start \\x20",
    applies=_is_choice,
)
_TEXTBOOK_SLASH = Trap(
    r"(?<=\s)(?P<at>/)(?=\s)",
    "{} is a literal, not a choice",
    "add %notation plain",
    in_ebnf=False,
    in_textbook=True,
    applies=lambda match, names: _has_no_choice(match.string),
)
_TEXTBOOK_CLASS = Trap(
    r"(?<![^\s|(=])(?P<at>\[(?:[^\s\[\]]{0,40}\w-\w|\^\S|01|[+-]{2})[^\s\[\]]{0,40}\][*+?]?)",
    "{} is one literal, not a class of characters",
    "add %notation plain",
    in_ebnf=False,
    in_textbook=True,
)

_ABNF_CORE = {
    "ALPHA": "/[A-Za-z]/",
    "BIT": "/[01]/",
    "CHAR": r"/[\x01-\x7f]/",
    "CR": r'"\r"',
    "CRLF": r'"\r\n"',
    "CTL": r"/[\x00-\x1f\x7f]/",
    "DIGIT": "/[0-9]/",
    "DQUOTE": "'\"'",
    "HEXDIG": "/[0-9A-Fa-f]/",
    "HTAB": r'"\t"',
    "LF": r'"\n"',
    "LWSP": r"/(?:(?:\r\n)?[ \t])+/?",
    "OCTET": r"/[\x00-\xff]/",
    "SP": '" "',
    "VCHAR": "/[!-~]/",
    "WSP": r"/[ \t]/",
}
_ABNF_ITEM = r"(?=[A-Za-z\"(\[%<])"
_ABNF_NUMBER = rf"%([xdbXDB])({_HEX}(?:-{_HEX}|(?:\.{_HEX})*))"
ABNF = Notation(
    "ABNF",
    heads=(
        Idiom(rf"(?P<name>{_DASHED_NAME})\s*=/", _RULE, tells=True),
        Idiom(rf"(?P<name>{_DASHED_NAME})\s*=", _RULE),
        # After ::=, only the shape of a list shows that a star is ABNF's.
        Idiom(rf"(?P<name>{_DASHED_NAME})\s*::=(?=\s*(\S+) \*\(\s*\S+ \2\s*\))", _RULE),
    ),
    idioms=(
        _SPACE,
        Idiom(r";(?=[^\S\n]*$)", ""),
        Idiom(r";(.*=.*)", r"#\1"),  # which may be our ; and another rule
        Idiom(r";(.*)", r"#\1", tells=True),
        Idiom(r'(%[si])"([^"\n]*)"', spelling.abnf_literal, tells=True),
        Idiom(r'()"([^"\n]*)"', spelling.abnf_literal),
        Idiom(_ABNF_NUMBER, spelling.abnf_characters, tells=True),
        Idiom(
            rf"(?<![\w\")\]])(?:(?:{_SMALL})?\*(?:{_SMALL})?|{_SMALL}){_ABNF_ITEM}",
            spelling.abnf_count,
            tells=True,
        ),
        Idiom(
            rf"(?:\d*\*\d+|\d+\*?){_ABNF_ITEM}",
            "",
            tells=True,
            lacking="count in a pattern: /[0-9]{1,255}/",
        ),
        Idiom(r"<[^<>\n]*>", "prose", lacking="write what the prose describes"),
        Idiom(r"/", "|", tells=True),
        Idiom(rf"{_DASHED_NAME}|[|()\[\]]"),
    ),
    traps=(
        _SLASHES,
        _TEXTBOOK_SLASH,
        Trap(
            rf"(?<=\s)(?P<at>\*){_ABNF_ITEM}",
            "{} repeats what stands before it, not what follows",
            "put it right after what it repeats",
        ),
        Trap(
            rf"(?<!\S)(?P<at>{_ABNF_NUMBER}|\d*\*\d*\()",
            "{} is a literal",
            "add %notation plain",
            in_ebnf=False,
            in_textbook=True,
        ),
    ),
    predefined=tuple(_ABNF_CORE.items()),
    advice=_NO_SPACE_SKIPPED,
)

W3C = Notation(
    "W3C EBNF",
    heads=(
        Idiom(rf"\[\d+\w?\]\s*(?P<name>{_DASHED_NAME})\s*::=", _RULE, tells=True),
        Idiom(rf"(?P<name>{_DASHED_NAME}|{ANGLE_NAME})\s*(?:::=|->|[=:→])", _RULE),
    ),
    idioms=(
        _SPACE,
        _C_COMMENT,
        Idiom(r"(?i)\[\s*((?:wfc|vc):[^\]\n]*?)\s*\]", r"/* \1 */", tells=True),
        Idiom(rf"#x({_HEX})\b", lambda match: quoted(chr(int(match[1], 16))), True),
        _HASH_COMMENT,
        # W3C has no escapes, but those who borrow its classes use them.
        *_classes(
            rf"(?=\[[^\]\n]{{0,400}}\\[ntrdswu]){_CLASS}", spelling.escaped_class
        ),
        *_classes(r"\[[^\]\n]{1,400}\]", spelling.w3c_class),
        Idiom(rf"(?=/\S)(?<=\s){_PATTERN}"),
        _ESCAPED_LITERAL,
        Idiom(_RAW_STRING, spelling.raw_literal),
        _EXCEPTION,
        Idiom(rf"{_DASHED_NAME}|{ANGLE_NAME}|[|()\[\]?*+]"),
    ),
    traps=(
        Trap(
            rf"(?<=[\s(|\"'])(?P<at>#x{_HEX})\b(?=(?P<rest>[^\n]{{0,200}}))",
            "{} begins a comment, and is no character",
            "put a space after the #",
            applies=lambda match, names: _are_known(
                re.sub(r"\[.*?\]|/\*.*|#\s.*|\b[A-Z]\w*", "", match["rest"]), names
            ),
        ),
        Trap(
            rf"(?P<at>#x{_HEX})\b",
            "{} is a literal of that spelling, and is no character",
            "add %notation plain",
            in_ebnf=False,
            in_textbook=True,
        ),
        _TEXTBOOK_CLASS,
    ),
    advice="a class of characters stands between slashes; "
    "if the rules spell out their white space, add %ignore none",
)

_UNORDERED = "| has no order, so choices that overlap are conflicts"
PEG = Notation(
    "PEG notation",
    heads=(
        Idiom(rf"(?P<name>{_DASHED_NAME})\s*(?:<-|←)", _RULE, tells=True),
        Idiom(rf'(?P<name>{_NAME}) +"[^"\n]*"\s*=', _RULE, tells=True),
        Idiom(rf"(?P<name>{_DASHED_NAME}|{ANGLE_NAME})\s*(?:::=|->|[=:→])", _RULE),
    ),
    idioms=(
        _SPACE,
        _C_COMMENT,
        _HASH_COMMENT,
        Idiom(rf"!\s*{_CHARACTER}\s*\.", spelling.all_but, tells=True),
        Idiom(r"!\s*\[(?!\^)([^\]\n]+)\]\s*\.", r"/[^\1]/", tells=True),
        Idiom(r"!\s*\.", "$", tells=True),
        Idiom(r'~r?"((?:[^"\\/\n]|\\.)+)"([imsx]*)', r"/\1/\2", tells=True),
        _NOT_TOKEN,
        _LOOKAHEAD,
        *_classes(_CLASS, spelling.escaped_class),
        Idiom(rf"({_NAME}):(?=\S)", r"\1=", tells=True),
        Idiom(rf"(?=\{{\s*return\b){_CODE}", "", tells=True),
        Idiom(r"/", "|", tells=True),
        _ANY_CHARACTER,
        Idiom(rf"{_STRING}i?|{_DASHED_NAME}|{ANGLE_NAME}|[()?*+]"),
    ),
    traps=(
        _SLASHES,
        _TEXTBOOK_SLASH,
        _TEXTBOOK_CLASS,
        _NOT_RULE,
        Trap(
            r"(?<=\w)\s+(?P<at><-|←)(?=\s)",
            "{} is a literal, and begins no rule",
            "add %notation plain",
            in_ebnf=False,
            in_textbook=True,
        ),
    ),
    advice=f"{_UNORDERED}; ! tests a token, not its text; {_NO_SPACE_SKIPPED}",
)


@lru_cache(maxsize=1)
def _has_yacc_layout(text: str) -> bool:
    """Whether some rule of several lines has no bar before its first alternative."""
    return re.search(r"(?m)^\w+:\s*[^\s|].*\n\s+\|", text) is not None


_LEADING_BARS = (
    rf"(?m)^(?P<name>{_NAME}):\n +(?=(?P<choices>(?: *\|.*\n?){{2,}}))(?P<at>\|)"
)


@lru_cache(maxsize=1)
def _has_pegen_layout(text: str) -> bool:
    """Whether the bar before a rule's first alternative can only be layout.

    In yacc's layout it follows an empty alternative, so one such rule proves nothing.
    It takes a rule that would be empty in two ways, or two that are the whole grammar.
    """
    if _has_yacc_layout(text):
        return False
    rules = [each for each in re.finditer(_LEADING_BARS, text) if not _is_list(each)]
    barred = {rule["name"] for rule in rules}
    alternatives = {each for rule in rules for each in _alternatives_of(rule)}
    code = re.sub(rf"{_RAW_STRING}|#.*", "''", text)
    optional = re.findall(rf"(?<![\w-])({_NAME})[?*+]|\[ *({_NAME}) *\]", code)
    defined = set(re.findall(rf"(?m)^({_NAME}) *:", text))
    return bool(
        barred & alternatives
        or barred & {name for pair in optional for name in pair}
        or (len(barred) > 1 and barred == defined)
    )


def _alternatives_of(rule: Match) -> list[str]:
    return [each.strip() for each in re.findall(r"\|\s*(.*)", rule["choices"])]


def _is_list(rule: Match) -> bool:
    """If every other alternative is recursive, the empty one is there on purpose."""
    return all(
        rule["name"] in re.findall(_NAME, each) for each in _alternatives_of(rule)
    )


_PEGEN_TYPE = r"\[[\w.* \[\],]+\]"
_PEGEN_START = r"(?:(\s*)\|)?"  # a bar before the first alternative says nothing
PEGEN = Notation(
    "Python's PEG notation",
    heads=(
        Idiom(
            rf"(?P<name>{_NAME})(?:{_PEGEN_TYPE}(?: \(memo\))?| \(memo\)):{_PEGEN_START}",
            lambda match: f"{match['name']} ::={match[2] + ' ' if match[2] else ''}",
            tells=True,
        ),
        Idiom(rf"(?P<name>{_NAME}):(\s*)\|", r"\g<name> ::=\2 ", tells=True),
        Idiom(rf"(?P<name>{_NAME}):", _RULE),
    ),
    idioms=(
        _SPACE,
        _HASH_COMMENT,
        Idiom(rf"({_STRING})\.({_NAME}|\([^()]*\))\+", r"sep1(\2, \1)", tells=True),
        Idiom(rf"({_NAME}){_PEGEN_TYPE}=", r"\1=", tells=True),
        Idiom(rf"(?=\{{[^{{}}]*\w[(.]){_CODE}", "", tells=True),
        Idiom(_CODE, ""),
        Idiom(r"&&|~(?=\s+\D)", "", tells=True),
        _NOT_TOKEN,
        _LOOKAHEAD,
        Idiom(r"ENDMARKER\b", "$", True, applies=lambda m, names: m[0] not in names),
        Idiom(rf"{_STRING}|{_NAME}=?|[|()\[\]?*+]"),
    ),
    traps=(
        Trap(
            _LEADING_BARS,
            "the first {} has an empty alternative before it",
            "write ε there",
            in_textbook=True,
            applies=lambda match, names: not _is_list(match)
            and _has_pegen_layout(match.string),
        ),
    ),
    advice=f"{_UNORDERED}; an action is Python, after =>",
)

_DECIMAL = r"(?:[0-9]+\.[0-9]*|\.[0-9]+)"
_EXPONENT = r"[eE][+-]?[0-9]+"
_NUMBERS = {
    "INT": "[0-9]+",
    "FLOAT": f"(?:[0-9]+{_EXPONENT}|{_DECIMAL}(?:{_EXPONENT})?)",
    "NUMBER": f"(?:{_DECIMAL}|[0-9]+)(?:{_EXPONENT})?",
}
_LARK_COMMON = {
    **_NUMBERS,
    **{f"SIGNED_{name}": f"[+-]?{pattern}" for name, pattern in _NUMBERS.items()},
    "DECIMAL": _DECIMAL,
    "DIGIT": "[0-9]",
    "HEXDIGIT": "[0-9A-Fa-f]",
    "LETTER": "[A-Za-z]",
    "LCASE_LETTER": "[a-z]",
    "UCASE_LETTER": "[A-Z]",
    "WORD": "[A-Za-z]+",
    "CNAME": "[A-Za-z_][A-Za-z0-9_]*",
    "ESCAPED_STRING": r'"(?:[^"\\\n]|\\.)*"',
    "WS": r"[ \t\f\r\n]+",
    "WS_INLINE": r"[ \t]+",
    "NEWLINE": r"(?:\r?\n)+",
    "SH_COMMENT": "#.*",
    "CPP_COMMENT": r"\/\/.*",
    "C_COMMENT": r"\/\*[\s\S]*?\*\/",
}
_COMMON_NAME = rf"(?:{'|'.join(_LARK_COMMON)})\b"


def _common_tokens(match: Match) -> str:
    names = re.findall(r"\w+", match[1])
    alias = match.groupdict().get("alias")
    return "\n".join(f"{alias or name} ::= /{_LARK_COMMON[name]}/" for name in names)


LARK = Notation(
    "Lark's notation",
    heads=(
        Idiom(
            rf"%import\s+common\.({_COMMON_NAME})(?:\s*->\s*(?P<alias>\w+))?",
            _common_tokens,
            tells=True,
        ),
        Idiom(
            rf"%import\s+common\s*\(((?:[\s,]*{_COMMON_NAME})+)\s*\)",
            _common_tokens,
            tells=True,
        ),
        Idiom(
            r"%import\s+\w*(?:\.(?!.*bnf\b)| *\().*",
            "",
            True,
            lacking="copy its definition in",
        ),
        Idiom(r"%declare\b", "%token", tells=True),
        Idiom(rf"(?P<name>{_NAME})\s*:(?!:)", _RULE),
        Idiom(rf"[?!]*(?P<name>{_NAME})(?:\.-?\d+)?\s*:(?!:)", _RULE, tells=True),
        Idiom(
            rf"[?!]*(?P<name>{_NAME})\{{([\w, ]+)\}}\s*:",
            r"\g<name>(\2) ::=",
            tells=True,
        ),
    ),
    idioms=(
        _SPACE,
        Idiom(r"(?:#|//).*"),
        _range(r"\.\."),
        Idiom(rf"->\s*({_NAME})", spelling.label, tells=True),
        Idiom(
            rf"~\s*({_SMALL})(?:\s*\.\.\s*({_SMALL}))?",
            lambda match: Count(int(match[1]), int(match[2] or match[1]), False),
            tells=True,
        ),
        Idiom(rf"({_NAME})\{{(?!\d)((?:{_STRING}|[\w, ])+)\}}", r"\1(\2)", tells=True),
        Idiom(rf"{_STRING}i?|{_PATTERN}|{_NAME}|[|()\[\]?*+]"),
    ),
    is_token=lambda name, names: name.isupper(),
    advice="a token is one pattern, in which {OTHER} stands for another token; "
    "a @Label's node holds what you bind, as in left=term",
    as_it_is="to use a Lark grammar as it is, end its name in .lark; under any ending "
    "but .bnf, --lark parser=lalr does the same",
)

ANTLR = Notation(
    "ANTLR's notation",
    heads=(
        Idiom(r"(?:(?:lexer|parser)\s+)?grammar\s+\w+\s*;", "", tells=True),
        Idiom(rf"(?:options|@[\w:]+)\s*{_CODE}", "", tells=True),
        Idiom(r"tokens\s*\{([\w\s,]+)\}", r"%token \1", tells=True),
        Idiom(
            r"mode\s+\w+\s*;", "", True, lacking="drop it: only legal tokens compete"
        ),
        Idiom(rf"fragment\s+(?P<name>{_NAME})\s*:", _RULE, tells=True),
        Idiom(rf"(?P<name>{_NAME})\s*:(?!:)", _RULE),
    ),
    idioms=(
        _SPACE,
        _C_COMMENT,
        Idiom(r"#\s*(\w+)(?=\s*(?:[|;]|//))", spelling.label),
        _range(r"\.\."),
        Idiom(
            rf"~\s*(?:{_CHARACTER}|\((?:\s*{_CHARACTER}\s*\|?)+\s*\))",
            spelling.all_but,
            tells=True,
        ),
        Idiom(rf"~\s*{_CLASS}", spelling.escaped_class, tells=True),
        *_classes(_CLASS, spelling.escaped_class),
        Idiom(r"->\s*(?:skip|channel\s*\(\w+\))(?=\s*;)", spelling.SKIP, tells=True),
        Idiom(r"->[\w\s(),]+", "", True, lacking="use %raw, %scan or %when"),
        Idiom(
            r"<assoc\s*=\s*\w+>", "", True, lacking="declare it with %left or %right"
        ),
        Idiom(rf"{_CODE}\?", "", lacking="test a token with %when"),
        Idiom(_CODE, ""),
        Idiom(rf"{_NAME}\s*\+=\s*", "", tells=True),
        Idiom(r"EOF\b", "$", True, applies=lambda match, names: "EOF" not in names),
        _ANY_CHARACTER,
        Idiom(rf"'(?:[^'\\\n]|\\.)*'|{_NAME}|[|()?*+;=]"),
    ),
    traps=(_TEXTBOOK_CLASS,),
    closer=";",
    is_token=lambda name, names: name[0].isupper(),
    advice="a token is one pattern; operators bind by %left and %right, "
    "not by the order of the alternatives",
)

GO = Notation(
    "Go's or Wirth's EBNF",
    heads=(Idiom(rf"(?P<name>{_NAME})\s*=", _RULE),),
    idioms=(
        _SPACE,
        Idiom(r"/\*[^*]*\*/(?=\s*\.)", "prose", lacking="write it as a pattern"),
        _C_COMMENT,
        _range(r"…|\.\.\.?"),
        Idiom(r"`[^`\n]*`", spelling.raw_literal, tells=True),
        Idiom(r"\.", ";", tells=True),
        Idiom(rf"{_STRING}|{_NAME}|[|()\[\]{{}}]"),
    ),
    closer=".",
    is_token=lambda name, names: name.islower() and not all(map(str.islower, names)),
    advice="a rule needs no closing mark, or takes ;. A token is one pattern",
)

_SPACED_NAME = rf"{_DASHED_NAME}(?: +\w+)+"
ISO = Notation(
    "ISO EBNF",
    heads=(
        Idiom(rf"(?P<name>{_SPACED_NAME})\s*=", r"<\g<name>> ::=", tells=True),
        Idiom(rf"(?P<name>{_DASHED_NAME})\s*(?:::)?=", _RULE),
    ),
    idioms=(
        _SPACE,
        Idiom(r"\(\*[\s\S]*?\*\)"),
        _ESCAPED_LITERAL,
        Idiom(_RAW_STRING, spelling.raw_literal),
        Idiom(r",(\s?)", lambda match: match[1] or " ", tells=True),
        Idiom(
            rf"({_SMALL})\s*\*",
            lambda match: Count(int(match[1]), int(match[1]), True),
            tells=True,
        ),
        Idiom(r"\{([^{},\\]*)\}-(?=\s*[,;|])", r"(\1)+", tells=True),
        Idiom(r"\?[^?\n]+\?", "prose", lacking="write it as a pattern"),
        _EXCEPTION,
        Idiom(_SPACED_NAME, r"<\g<0>>", applies=lambda m, names: m[0] in names),
        Idiom(r"\.", ";"),
        Idiom(rf"{_DASHED_NAME}|[|()\[\]{{}};]"),
    ),
    advice="symbols are separated by spaces, and white space between tokens is skipped",
)

# Of those that fit a file equally well, the first is named.
NOTATIONS = (ABNF, W3C, LARK, ANTLR, PEG, PEGEN, GO, ISO)
