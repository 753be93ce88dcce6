"""Cuts text into statements of tokens, without comments and continuations."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .values import NotFollowed

OPENERS = frozenset({"if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect"})
DIVIDERS = frozenset({"else", "elseif", "case", "otherwise", "catch", "unwind_protect_cleanup"})
CLOSERS = frozenset(
    {"end", "endif", "endfor", "endparfor", "endwhile", "endswitch", "endfunction", "until", "end_try_catch",
     "end_unwind_protect"}
)  # fmt: skip
_WITH_HEADER = frozenset({"if", "elseif", "for", "parfor", "while", "switch", "case", "until", "function"})
_KEYWORDS = OPENERS | DIVIDERS | CLOSERS | {"function", "return", "break", "continue"}
_MOST_TOKENS = 1_500_000  # in one statement
_PAIRS = {"(": ")", "[": "]", "{": "}"}
_VALUE_ENDS = frozenset({"number", "numbers", "name", "text", ")", "]", "}", "'", ".'"})

_NUMBER = r"(?:[0-9]++(?:\.(?![*/^']|\.\.)[0-9]*+)?+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
_TOKEN = re.compile(
    rf"""(?P<space>[^\S\n]+)
    |(?P<continuation>\.\.\.[^\n]*\n?(?:[ \t]*+[%\#][^\n]*\n)*+)
    |(?P<comment>[%\#][^\n]*)
    |(?P<number>{_NUMBER})
    |(?P<name>[A-Za-z_][A-Za-z0-9_]*)
    |(?P<symbol>\.?[*/^]=|[-+<>=~!]=|\.[*/^']|&&|\|\||.|\n)""",
    re.VERBOSE,
)
_TEXT = re.compile(r"""'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+\"""")
_BLOCK_COMMENT = re.compile(r"^[^\S\n]*+[%#]([{}])[^\S\n]*+$", re.MULTILINE)
# Tables are nearly all plain cells, so a run of them is one token. That makes large files quick.
_CELL = rf"[-+]?{_NUMBER}(?=[ \t]*+[,;\]\n%#]|[ \t]++[-+]?\.?[0-9])"
_CELLS = re.compile(rf"{_CELL}(?:[ \t]*+,?[ \t]*+{_CELL})*+")


class Token(NamedTuple):
    kind: str  # "number", "numbers", "name", "keyword", "text", or else the symbol itself
    text: str
    line: int
    spaced: bool  # white space comes before it
    depth: int  # brackets around it; a bracket is outside itself


def statements(source: str) -> Iterator[list[Token]]:
    """A keyword with its header (`if x > 1`, `else`, `end`) is a statement of its own."""
    current: list[Token] = []
    for token in _tokens(source):
        separator = token.depth == 0 and token.kind in (";", ",", "\n")
        if current and (separator or _starts_another(current, token)):
            yield current
            current = []
        if not separator:
            current.append(token)
        if len(current) > _MOST_TOKENS:
            raise NotFollowed("the statement is too long", current[0].line)
    if current:
        yield current


def _starts_another(current: list[Token], token: Token) -> bool:
    if token.depth or current[0].kind != "keyword":
        return token.kind == "keyword"
    if current[-1].text == "catch" and token.kind == "name":
        return False  # the name of the error
    if token.kind == "keyword" or current[0].text not in _WITH_HEADER:
        return True
    return current[-1].kind in _VALUE_ENDS and token.kind in ("name", "[")


def _tokens(source: str) -> Iterator[Token]:
    # Text copied from a paper or a web page brings its typographic minus signs.
    source = _without_block_comments(source).replace("−", "-")
    opened: list[Token] = []
    at, line, spaced, last = 0, 1, False, "\n"
    while at < len(source):
        in_row = opened and opened[-1].kind == "["
        starts_cell = in_row and (last in ("[", ";", ",", "\n") or (spaced and last in _VALUE_ENDS))
        if starts_cell and (found := _CELLS.match(source, at)):
            kind = "numbers"
        elif source[at] == '"' or (source[at] == "'" and (spaced or last not in _VALUE_ENDS)):
            kind, found = "text", _TEXT.match(source, at)
        else:
            found = _TOKEN.match(source, at)
            kind = str(found and found.lastgroup)
        if not found:
            raise NotFollowed("the quote is never closed", line, "Close it on the same line.")
        text, at = found[0], found.end()
        if kind in ("space", "comment", "continuation"):
            line, spaced = line + text.count("\n"), True
            continue
        if kind == "symbol":
            kind = text
        elif kind == "name" and text in _KEYWORDS and not opened and last != ".":
            kind = "keyword"
        if kind in (")", "]", "}"):
            _close(opened, kind, line)
        token = Token(kind, text, line, spaced, len(opened))
        if kind in _PAIRS:
            opened.append(token)
        yield token
        line, spaced, last = line + (kind == "\n"), False, kind
    if opened:
        remedy = f"Add the '{_PAIRS[opened[0].kind]}', and check that the file is complete."
        raise NotFollowed(f"the '{opened[0].kind}' is never closed", opened[0].line, remedy)


def _close(opened: list[Token], bracket: str, line: int) -> None:
    if not opened:
        raise NotFollowed(f"the '{bracket}' closes nothing", line, "Remove it, or add its partner.")
    if _PAIRS[(partner := opened.pop()).kind] != bracket:
        reason = f"the '{partner.kind}' of line {partner.line} is closed by '{bracket}'"
        raise NotFollowed(reason, line, "Make the brackets match.")


def _without_block_comments(source: str) -> str:
    """Blank the lines from `%{` to `%}`, which may nest."""
    kept, start, depth = [], 0, 0
    for mark in _BLOCK_COMMENT.finditer(source):
        if mark[1] == "{":
            if depth == 0:
                kept.append(source[start : mark.start()])
                start = mark.start()
            depth += 1
        elif depth:
            depth -= 1
            if depth == 0:
                kept.append("\n" * source.count("\n", start, mark.end()))
                start = mark.end()
    if depth:
        line = source.count("\n", 0, start) + 1
        raise NotFollowed("the block comment is never closed", line, "Add '%}' on a line of its own.")
    return "".join([*kept, source[start:]])
