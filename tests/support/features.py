"""The features that `combinations` mixes into one language.

To add one, add a `Feature` to `FEATURES`. Its `forms` are new kinds of statement, and
its `examples` show them: there a word in backticks is one that the value holds, and
`<Form>` stands where that form begins. A `~` is a gap that may hold comments, `%t` is any
term, `%s` any record, and `|` parts two records that must come in that order. The tokens
that values hold have names in capitals.
"""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Feature:
    grammar: str = ""  # directives, tokens and helping rules
    forms: dict = field(default_factory=dict)  # bindings are `a`, `b` and `c`, in order
    examples: tuple = ()
    terms: tuple = ()  # examples of `term`, which stands inside other features' forms
    blocks: dict = field(default_factory=dict)  # forms that need no ending
    ignored: str = ""  # for `%ignore`
    gaps: tuple = ()  # what that matches
    remarks: tuple = ()  # the same, but only at the end of a line
    needs_actions: bool = False  # so it cannot go with trees
    needs_glr: bool = False
    clashes: tuple = ()  # with these endings


@dataclass(frozen=True)
class Ending:
    """How a record ends."""

    symbols: str
    texts: tuple  # each leads to a new line
    grammar: str = ""
    blank: str = r"/\s+/"
    is_written: bool = False  # a token with text ends the record
    feature: Feature = Feature()  # that always comes with it


COMMON = Feature(
    r"""
    %word NAME
    term ::= NAME | NUMBER | "(" sep1(term, "+") ")"
    NAME ::= /[a-z]+/
    NUMBER ::= /[0-9]+/
    """,
    {"Assign": 'a=NAME "=" b=term'},
    (
        "<Assign>`a`~=~%t",
        "<Assign>`cd`=(`12`~+~(`e`+`3`))",
        "<Assign>`shower` = `setx`",
    ),
    terms=("`b`", "`7`", "(`a`~+~`1`)"),
)

SUM = {"Sum": 'a=NAME "+=" b=sep1(term, "+")'}
AT_LINE_END = r'"\n" in text_of(skipped) or after == "$end"'
ENDINGS = {
    "semicolon": Ending('";"', (";\n", " ;\r\n\n"), is_written=True),
    "implied": Ending(
        '(";" | END)',
        ("\n", "\n", " \r\n\n", ";\n"),
        f"%implied END => {AT_LINE_END}",
        feature=Feature(
            r'%implied SAME_LINE => "\n" not in text_of(skipped)',
            {"Return": '"return" (SAME_LINE a=NAME)?', **SUM},
            ("<Return>return", "<Return>return~`a`", "<Sum>`a` += `b`\n+ `c`"),
        ),
    ),
    "indent": Ending(
        "NEWLINE",
        ("\n", " \r\n\n"),
        "%indent",
        blank="/[ \\t]+/",
        feature=Feature(
            blocks={"If": '"if" a=NAME ":" NEWLINE INDENT b=record+ DEDENT'},
            examples=(
                "<Assign>`a` = (`b`\n+ `c`)",
                "<If>if~`a`:\n%s",
                "<If>if `a`:\n%s%s",
            ),
        ),
    ),
    "forced": Ending(
        "END",
        ("\n", " \r\n\n"),
        '%forced END => (before.isupper() or before in (")", "]", "}", "\'"))'
        f" and ({AT_LINE_END})",
        feature=Feature(forms=SUM, examples=("<Sum>`a` += `b` +\n`c`",)),
    ),
    "line": Ending(r'"\n"', ("\n", " \n"), blank="/[ \\t]+/", is_written=True),
    "nothing": Ending(
        "",
        ("\n", " \r\n"),
        feature=Feature(forms=SUM, examples=("<Sum>`a` += `b`~+~`c`",)),
    ),
}

FEATURES = {
    "keywords": Feature(
        forms={"Show": '"show" a=NAME ("is" | "is not" | "like"i) b=NAME'},
        examples=(
            "<Show>show~`shower`~is~`nothing`",
            "<Show>show `a` is not~`b`",
            "<Show>show `isx` LIKE `likes`",
        ),
    ),
    "soft": Feature(
        '%soft "as"',
        {"Use": '"use" a=NAME ("as" b=NAME)?'},
        ("<Use>use~`as`~as~`as`", "<Use>use `a`", "<Assign>`a` = `as`"),
    ),
    "overlap": Feature(
        r"VALUE ::= /[^\s;]+/",
        {"Set": '"set" a=VALUE'},
        ("<Set>set `x`", "<Set>set `a=1+é`", "<Set>set `12`"),
    ),
    "ties": Feature(
        """
        LOW ::= /[a-f]+/
        ANY ::= /[a-z0-9]+/
        """,
        {"Low": '"pick" a=LOW', "Other": '"pick" a=ANY'},
        ("<Low>pick~`abc`", "<Other>pick~`abz`", "<Other>pick `a1`"),
    ),
    "late ties": Feature(
        """
        DEC ::= /[0-9]+/
        HEX ::= /[0-9A-F]+/
        """,
        {
            "Dec": '"base" a=DEC b=term "[" "]"',
            "Hex": '"base" a=HEX b=term "[" "+" "]"',
        },
        ("<Dec>base~`10`~%t~[~]", "<Hex>base~`10`~%t~[~+]", "<Hex>base `1F` %t[+]"),
        needs_glr=True,
    ),
    "prefer": Feature(
        r"""
        %prefer NUMBER WORD
        WORD ::= /\w+/
        """,
        {"Size": '"size" "[" a=(NUMBER | WORD)+ "]"'},
        ("<Size>size~[`12``px`~`h1`]", "<Size>size[`1`]"),
    ),
    "raw": Feature(
        r"""
        %raw TEXT
        term ::= "'" a=(TEXT | "{" term "}")* "'" => a
        TEXT ::= /[^'{\r\n]+/
        """,
        {"Say": '"say" a=term'},
        ("<Say>say~'` é # `{~%t~}` /* ;`'", "<Say>say ''", "<Say>say'`a`'"),
        terms=("'` a `'", "'`12`{`b`}` `'"),
    ),
    "when": Feature(
        """
        %when TYPE => token in ctx.types
        new_type ::= n=NAME => ctx.types.add(n) or n
        TYPE ::= /{NAME}/
        """,
        {
            "Type": '"type" a=new_type',
            "Pointer": 'a=TYPE "&" b=NAME',
            "Mask": 'a=NAME "&" b=NAME',
        },
        ("<Type>type~`t`|<Pointer>`t`~&~`x`", "<Mask>`u`~&~`x`"),
        needs_actions=True,
    ),
    "scan": Feature(
        """
        %scan COUNTED => end + int(text[start : end - 1])
        term ::= COUNTED
        COUNTED ::= /[0-9]{1,2}:/
        """,
        {"Blob": '"blob" a=COUNTED'},
        ("<Blob>blob~`3:a;b`", "<Blob>blob `0:`", "<Blob>blob `10:# '( \n  /*`"),
        terms=("`2: ,`",),
    ),
    "due": Feature(
        """
        %due FULL => ctx.counts[-1:] == [0]
        counted ::= n=count items=item* FULL => (ctx.counts.pop(), [n, items])[1]
        count ::= n=NUMBER => ctx.counts.append(int(n)) or n
        item ::= v=(NAME | counted) => ctx.counts.append(ctx.counts.pop() - 1) or v
        """,
        {"Take": '"take" a=counted b=NAME', "Drop": '"drop" a=counted'},
        (
            "<Take>take~`2`~`a`~`b`~`c`",
            "<Take>take `0` `a`",
            "<Drop>drop `2` `a` `1` `b`",
        ),
        needs_actions=True,
        clashes=("indent",),
    ),
    "line comments": Feature(ignored=r"/#[^\r\n]*/", remarks=(" # é ; (",)),
    "nested comments": Feature(
        r"""
        %scan COMMENT => comment_end(text_of(text), end)
        COMMENT ::= /\/\*/
        %{
        def comment_end(text, position):
            depth = 1
            while depth:
                closing = text.find("*/", position)
                if closing < 0:
                    return len(text) + 1
                opening = text.find("/*", position, closing + 1)
                depth += 1 if opening >= 0 else -1
                position = (opening if opening >= 0 else closing) + 2
            return position
        %}
        """,
        ignored="COMMENT",
        gaps=(" /* é /* ; */ ' */ ", "/**/"),
    ),
    "braces": Feature(
        forms={"Do": '"do" "{" a=record+ "}"'},
        examples=("<Do>do~{%s}", "<Do>do {%s%s}"),
        clashes=("indent",),
    ),
    "conflict": Feature(
        """
        near ::= NAME
        far ::= NAME
        """,
        {
            "Near": '"go" a=near b=term "," c=NAME',
            "Far": '"go" a=far b=term "," c=NUMBER',
        },
        ("<Near>go~`a`~%t~,~`b`", "<Far>go~`a`~%t~,~`1`"),
        needs_glr=True,
    ),
    "dprec": Feature(
        forms={
            "Declare": 'a=NAME "*" b=term %dprec 2',
            "Multiply": 'a=NAME "*" b=(term | "[" "]") %dprec 1',
        },
        examples=("<Declare>`c`~*~%t", "<Declare>`c`*`d`", "<Multiply>`c`*[]"),
        needs_glr=True,
    ),
    "error rule": Feature("record ::= error {end} => None", clashes=("nothing",)),
    "sync": Feature('%sync ";"', clashes=("indent", "forced", "line", "nothing")),
    "bytes": Feature("%bytes"),
    "trivia": Feature(),
}
