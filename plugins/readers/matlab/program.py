"""Follows a file's statements in order.

An assignment that cannot be followed leaves an `Unknown` in its target, and the caller decides whether that
matters. Only a statement that could change any variable at all stops the reading.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from . import indexing, operations
from .expressions import UsesUnknown, evaluate, subscripts
from .tokens import CLOSERS, OPENERS, Token, statements
from .values import MOST_NESTING, Matrix, NotFollowed, Struct, Unknown, Value, matrix, numeric

_ASSIGNMENTS = frozenset({"=", "+=", "-=", "*=", "/=", "^=", ".*=", "./=", ".^="})
_RUN_CODE = frozenset({"eval", "evalc", "evalin", "assignin", "run", "source"})
_CHANGE_VARIABLES = frozenset({"load", "feval", "builtin", "clear", "clearvars", "global", "persistent"})
_HARMLESS = frozenset(
    {"addpath", "clc", "clf", "close", "disp", "echo", "figure", "format", "grid", "hold", "more", "pkg",
     "save", "tic", "toc", "warning", "who", "whos"}
)  # fmt: skip
_FUNCTION_NAME = re.compile(r"^[ \t]*+function\b(?:[^=\n(%]*+=)?[ \t]*+(\w+)", re.MULTILINE)


@dataclass(frozen=True)
class Library:
    """Constants from outside the file: what functions without arguments return, and what scripts define."""

    functions: Mapping[str, Sequence[float]] = field(default_factory=dict)
    scripts: Mapping[str, Mapping[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    variables: Struct
    outputs: tuple[str, ...]
    """The names that the file's function returns; none for a script."""


def follow(source: str, library: Library | None = None) -> Outcome:
    """The variables at the end of a script, or of a file's main function."""
    program = _Program(library or Library(), frozenset(_FUNCTION_NAME.findall(source)))
    with np.errstate(all="ignore"):
        for number, tokens in enumerate(statements(source)):
            try:
                if number == 0 and tokens[0].text == "function":
                    program.outputs = tuple(path[0] for path in _targets(_sides(tokens[1:])[0]))
                    program.is_function = True
                elif not program.step(tokens):
                    break
            except NotFollowed as error:
                error.line = error.line or tokens[0].line
                raise
    for block in program.blocks:
        if block.text != "function":
            raise NotFollowed(f"the '{block.text}' block is never closed", block.line, "Add its 'end'.")
    return Outcome(program.variables, program.outputs)


@dataclass
class _Program:
    library: Library
    local_functions: frozenset[str]
    variables: Struct = field(default_factory=Struct)
    outputs: tuple[str, ...] = ()
    is_function: bool = False
    blocks: list[Token] = field(default_factory=list)
    early_return: Token | None = None

    def step(self, tokens: list[Token]) -> bool:
        """Follow one statement, and say whether to go on."""
        in_other_function = any(block.text == "function" for block in self.blocks)
        if not in_other_function:
            for before, token in zip([tokens[0], *tokens], tokens, strict=False):
                if token.text in _RUN_CODE and before.kind != "." and not self.is_variable(token, tokens):
                    raise NotFollowed(f"{token.text} runs code, which could change the data", token.line)
        if tokens[0].kind == "keyword":
            return self.keyword(tokens, in_other_function)
        if not in_other_function:
            left, operator, right = _sides(tokens)
            if operator:
                self.assign(left, operator, right)
            else:
                self.command(tokens)
        return True

    def is_variable(self, token: Token, tokens: list[Token]) -> bool:
        assigned = token is tokens[0] and bool(_sides(tokens)[1])
        return assigned or token.text in self.variables.fields

    def keyword(self, tokens: list[Token], in_other_function: bool) -> bool:
        word = tokens[0]
        if word.text in OPENERS or word.text == "function":
            if word.text == "function" and self.blocks and self.blocks[-1].text == "function":
                self.blocks.pop()  # functions need no `end`
            self.blocks.append(word)
            if len(self.blocks) > MOST_NESTING:
                raise NotFollowed("the blocks are nested too deeply")
        elif word.text in CLOSERS:
            if not (self.blocks or self.is_function):
                raise NotFollowed(f"the '{word.text}' closes nothing", remedy="Remove it.")
            del self.blocks[-1:]
        elif word.text == "return" and not in_other_function:
            if not self.blocks:
                return False
            self.early_return = self.early_return or word
        if word.text in ("for", "parfor", "catch") and not in_other_function:
            for name in [token for token in tokens if token.kind == "name"][:1]:
                self.forget([name.text], Unknown(self.doubt(), word.line))
        return True

    def doubt(self) -> str:
        """Why the present statement may not run exactly once, if so."""
        if self.blocks:
            return f"it lies in the '{self.blocks[0].text}' block of line {self.blocks[0].line}"
        return f"the 'return' of line {self.early_return.line} may come first" if self.early_return else ""

    def command(self, tokens: list[Token]) -> None:
        """A statement that assigns nothing."""
        name, kinds = tokens[0].text, [token.kind for token in tokens]
        bare = kinds[1:] in ([], ["(", ")"])
        if tokens[0].kind != "name":
            raise NotFollowed("values stand outside any assignment", remedy="Check the brackets above it.")
        if name in self.variables.fields:
            if kinds[-1] in ("+", "-"):
                raise NotFollowed(f"'{kinds[-1] * 2}' is not understood")
        elif name in self.library.scripts and bare:
            for constant, number in self.library.scripts[name].items():
                self.variables = self.variables.with_value([constant], matrix(float(number)))
        elif name in ("clear", "clearvars") and set(kinds) == {"name"} and not self.doubt():
            named = {token.text for token in tokens[1:]}
            everything = not named or named & {"all", "variables"}
            kept = {key: value for key, value in self.variables.fields.items() if key not in named}
            self.variables = Struct({} if everything else kept)
        elif name == "error" and not self.blocks:
            raise NotFollowed("the file stops with an error here")
        elif name in _CHANGE_VARIABLES or name in self.local_functions:
            raise NotFollowed(f"{name} could change the data")
        elif name not in _HARMLESS and (bare or kinds[1] != "("):
            # A function gets copies of its arguments, but a script shares the variables.
            raise NotFollowed(f"'{name}' is not understood; as a script it could change the data")

    def assign(self, left: list[Token], operator: str, right: list[Token]) -> None:
        paths = _targets(left)
        if not paths or _sides(right)[1]:
            raise NotFollowed("this form of assignment is not understood")
        line = left[0].line
        try:
            if doubt := self.doubt():
                raise NotFollowed(doubt)
            if left[0].kind == "[":
                values = self.several(left, right, len(paths))
            else:
                values = [self.one(paths[0], left[2 * len(paths[0]) - 1 :], operator, right, line)]
        except NotFollowed as error:
            unknown = Unknown(error.reason, error.line or line, error.remedy)
        except UsesUnknown as error:
            unknown = Unknown(f"it needs {error.name}", line, origin=error.value.origin or error.value)
        else:
            for path, value in zip(paths, values, strict=True):
                self.variables = self.variables.with_value(path, value)
            return
        for path in paths:
            self.forget(path, unknown)

    def forget(self, path: Sequence[str], unknown: Unknown) -> None:
        """The first statement that could not be followed is the one to report."""
        if not isinstance(self.variables.at(path), Unknown):
            self.variables = self.variables.with_value(path, unknown)

    def one(self, path: list[str], index: list[Token], operator: str, right: list[Token], line: int) -> Value:
        value = evaluate(right, self.variables, line)
        if not index and operator == "=":
            if isinstance(value, Matrix):
                return Matrix(value.cells, np.where(value.lines > 0, value.lines, line))
            return value
        old = self.variables.at(path)
        if isinstance(old, Unknown):
            return old
        target = matrix(np.empty((0, 0))) if old is None else numeric(old)
        if not index:
            return operations.binary(operator[:-1], target, numeric(value))
        where = subscripts(index, self.variables, line, target)
        if operator != "=":
            value = operations.binary(operator[:-1], indexing.read(target, where), numeric(value))
        elif [token.kind for token in right] == ["[", "]"]:
            return indexing.delete(target, where)
        return indexing.write(target, where, numeric(value), line)

    def several(self, left: list[Token], right: list[Token], count: int) -> list[Value]:
        """`[a, b] = f`, which takes what `f` returns by position, whatever the names."""
        numbers: Sequence[float] = ()
        if right and right[0].text == "size" and right[-1].kind == ")" and count == 2:
            numbers = numeric(evaluate(right, self.variables, left[0].line)).floats.ravel().tolist()
        elif right and [token.kind for token in right[1:]] in ([], ["(", ")"]):
            numbers = self.library.functions.get(right[0].text, ())
        if count > len(numbers) or any(token.kind not in ("name", "~", ",") for token in left[1:-1]):
            raise NotFollowed(f"the results of {right[0].text if right else 'nothing'} are not known")
        return [matrix(float(number)) for number in numbers[:count]]


def _sides(tokens: list[Token]) -> tuple[list[Token], str, list[Token]]:
    for at, token in enumerate(tokens):
        if token.depth == 0 and token.kind in _ASSIGNMENTS:
            return tokens[:at], token.kind, tokens[at + 1 :]
    return [], "", tokens


def _targets(left: list[Token]) -> list[list[str]]:
    """The variables or fields that a left side changes: `[a.b(1), c]` gives a.b and c."""
    if not left or left[0].kind not in ("name", "["):
        return []
    starts = [0]
    if left[0].kind == "[":
        names = (at for at, token in enumerate(left) if token.depth == 1 and token.kind in ("name", "~"))
        starts = [at for at in names if left[at - 1].kind != "."]
    elif len(left) > 1 and left[1].kind not in (".", "(", "{"):
        return []
    paths = []
    for at in starts:
        path = [left[at].text]
        while [token.kind for token in left[at + 1 : at + 3]] == [".", "name"] and len(path) < MOST_NESTING:
            at += 2
            path.append(left[at].text)
        paths.append(path)
    return paths
