"""Evaluates an expression while parsing it, so that only brackets cause recursion."""

from collections.abc import Sequence

from . import indexing, operations
from .tokens import Token
from .values import (
    MOST_NESTING,
    Matrix,
    NotFollowed,
    Struct,
    Unknown,
    Value,
    check_size,
    matrix,
    numeric,
    size_of,
)

_PRECEDENCE = {
    "||": 1, "&&": 2, "|": 3, "&": 4, "==": 5, "~=": 5, "!=": 5, "<": 5, "<=": 5, ">": 5, ">=": 5,
    ":": 6, "+": 7, "-": 7, "*": 8, "/": 8, ".*": 8, "./": 8,
}  # fmt: skip
_SIGNS = ("-", "+", "~", "!")
_ROW_ENDS = (";", "\n", "]")


class UsesUnknown(Exception):
    """The expression needs a variable whose own statement could not be followed."""

    def __init__(self, name: str, value: Unknown) -> None:
        super().__init__(name)
        self.name, self.value = name, value


def evaluate(tokens: Sequence[Token], variables: Struct, line: int) -> Value:
    parser = _Parser(tokens, variables, line)
    try:
        value = parser.expression()
        parser.expect("")
    except NotFollowed as error:
        error.line = error.line or parser.line
        raise
    return value


def subscripts(tokens: Sequence[Token], variables: Struct, line: int, of: Matrix) -> indexing.Subscripts:
    """The subscripts in `(…)` on the left of an assignment to `of`."""
    parser = _Parser(tokens, variables, line)
    found = parser.subscripts(of)
    parser.expect("")
    return found


class _Parser:
    def __init__(self, tokens: Sequence[Token], variables: Struct, line: int) -> None:
        self.tokens = [*tokens, *[Token("", "", tokens[-1].line if tokens else line, False, 0)] * 2]
        self.variables, self.at = variables, 0
        self.brackets: list[str] = []
        self.ends: list[int] = []  # what `end` means in each subscript under way

    @property
    def line(self) -> int:
        return self.tokens[max(self.at - 1, 0)].line

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[self.at + ahead]

    def take(self, *kinds: str) -> Token | None:
        token = self.tokens[self.at]
        if token.kind not in kinds:
            return None
        self.at += 1
        return token

    def expect(self, *kinds: str) -> Token:
        if token := self.take(*kinds):
            return token
        token = self.peek()
        reason = (
            f"{token.text[:20]!r} is not understood here" if token.kind else "the statement is incomplete"
        )
        raise NotFollowed(reason, token.line)

    def enter(self, bracket: str) -> None:
        self.expect(bracket)
        self.brackets.append(bracket)
        if len(self.brackets) > MOST_NESTING:
            raise NotFollowed("the brackets are nested too deeply")

    def leave(self, bracket: str) -> None:
        self.expect(bracket)
        self.brackets.pop()

    def at_next_cell(self) -> bool:
        """In square brackets, a space starts a cell: `[1 -2]` and `[a (1)]` have two, `[1 - 2]` has one."""
        token = self.peek()
        if not (token.spaced and self.brackets and self.brackets[-1] == "["):
            return False
        return token.kind == "(" or (token.kind in ("+", "-") and not self.peek(1).spaced)

    def expression(self, above: int = 0) -> Value:
        value = self.signed(with_powers=True)
        while (level := _PRECEDENCE.get(operator := self.peek().kind, 0)) > above and not self.at_next_cell():
            self.at += 1
            left, right = numeric(value), numeric(self.expression(level))
            if operator != ":":
                value = operations.binary(operator, left, right)
            elif self.take(":"):
                value = operations.span(
                    left.scalar(), right.scalar(), numeric(self.expression(level)).scalar()
                )
            else:
                value = operations.span(left.scalar(), 1, right.scalar())
        return value

    def signed(self, with_powers: bool) -> Value:
        """Powers go from left to right and bind tighter than signs: −2^2 is −4, and 2^3^2 is 64."""
        signs = []
        while sign := self.take(*_SIGNS):
            signs.append(sign.kind)
        value = self.operand()
        while with_powers and (operator := self.take("^", ".^", "'", ".'")):
            if operator.kind.endswith("'"):
                value = matrix(numeric(value).cells.T)
            else:
                value = operations.binary(
                    operator.kind, numeric(value), numeric(self.signed(with_powers=False))
                )
        for kind in reversed(signs):
            value = operations.unary(kind, numeric(value))
        return value

    def operand(self) -> Value:
        match self.peek().kind:
            case "[":
                return self.table()
            case "(":
                self.enter("(")
                value = self.expression()
                self.leave(")")
                return value
            case "{":
                raise NotFollowed("a cell array holds no table of numbers")
        token = self.expect("number", "text", "name")
        if token.kind == "name":
            return self.named(token.text)
        return matrix(float(token.text)) if token.kind == "number" else token.text[1:-1]

    def named(self, name: str) -> Value:
        if name == "end" and self.ends:
            return matrix(float(self.ends[-1]))
        if name not in self.variables.fields:
            return self.built_in(name)
        path = [name]
        while self.take("."):
            path.append(self.expect("name").text)
        value = self.variables.at(path)
        if value is None:
            raise NotFollowed(f"{'.'.join(path)} is not defined")
        if isinstance(value, Unknown):
            raise UsesUnknown(".".join(path), value)
        if self.peek().kind == "(" and not self.at_next_cell():
            return indexing.read(numeric(value), self.subscripts(numeric(value)))
        return value

    def built_in(self, name: str) -> Value:
        called = self.peek().kind == "(" and not self.at_next_cell()
        if name in operations.CONSTANTS and not called:
            return matrix(operations.CONSTANTS[name])
        if not operations.is_function(name):
            raise NotFollowed(f"{name} is neither a variable nor a function that is understood")
        arguments: list[Value] = []
        if called:
            self.enter("(")
            size = 0
            while self.peek().kind != ")" and (not arguments or self.expect(",")):
                arguments.append(self.expression())
                check_size(size := size + size_of(arguments[-1]))
            self.leave(")")
        return operations.call(name, arguments)

    def subscripts(self, of: Matrix) -> indexing.Subscripts:
        extents = of.cells.shape if self.has_two_subscripts() else (of.cells.size,)
        self.enter("(")
        found: list[Matrix | None] = []
        for extent in extents:
            if found:
                self.expect(",")
            self.ends.append(extent)
            found.append(None if self.take(":") else numeric(self.expression()))
            self.ends.pop()
        self.leave(")")
        return found

    def has_two_subscripts(self) -> bool:
        inside, ahead = self.peek().depth + 1, 1
        while (token := self.peek(ahead)).depth >= inside:
            if token.kind == "," and token.depth == inside:
                return True
            ahead += 1
        return False

    def table(self) -> Matrix:
        self.enter("[")
        rows, size = [], 0
        while self.peek().kind != "]":
            line = self.peek().line
            parts: list[Matrix | list[float]] = []
            while self.peek().kind not in _ROW_ENDS:
                if parts and not self.peek().spaced and self.peek(-1).kind != ",":
                    self.expect(",")
                if run := self.take("numbers"):
                    parts.append(plain := list(map(float, run.text.replace(",", " ").split())))
                    size += len(plain)
                else:
                    parts.append(part := numeric(self.expression()))
                    size += size_of(part)
                check_size(size)
                self.take(",")
            if parts:
                rows.append((line, parts))
            self.take(";", "\n")
        self.leave("]")
        return indexing.join(rows)
