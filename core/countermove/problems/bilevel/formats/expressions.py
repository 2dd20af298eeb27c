"""Reads linear expressions from tokens, by recursive descent. Nothing is ever evaluated as code."""

import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from countermove.problems.bilevel.formats.tokens import Token
from countermove.problems.bilevel.linear.numbers import as_written
from countermove.problems.bilevel.program import NUMBER_RANGE, in_range
from countermove.text import shorten

INFINITY = ("inf", "infinity")
_DEEPEST = 40


@dataclass
class Linear:
    terms: dict[str, float] = field(default_factory=dict)
    constant: float = 0.0

    def add(self, other: "Linear", factor: float = 1.0) -> "Linear":
        for name, value in other.terms.items():
            self.terms[name] = _sum(self.terms.get(name, 0.0), _times(factor, value))
        self.constant = _sum(self.constant, _times(factor, other.constant))
        return self

    def require_range(self, start: Token) -> None:
        for value in (self.constant, *self.terms.values()):
            if not in_range(value):
                raise start.error(f"This comes to the number {value:g}. {NUMBER_RANGE}")


def _sum(first: float, second: float) -> float:
    """0.1 + 0.2 - 0.3 is 0, as it is on a whiteboard."""
    total = as_written(operator.add, first, second)
    return 0.0 if math.isfinite(total) and abs(total) < 1e-15 * abs(first) else total


def _times(first: float, second: float) -> float:
    return first * second if 1 in (abs(first), abs(second)) else as_written(operator.mul, first, second)


class Cursor:
    """The tokens of one statement, which end with an `end` token."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._tokens, self._at = tokens, 0

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._at + ahead, len(self._tokens) - 1)]

    def take(self) -> Token:
        self._at += 1
        return self.peek(-1)

    def skip(self, *keys: str) -> bool:
        found = self.peek().key in keys
        self._at += found
        return found

    @property
    def done(self) -> bool:
        return self.peek().kind == "end"

    def unexpected(self, wanted: str) -> Exception:
        token = self.peek()
        found = "the line ends" if self.done else f'there is "{shorten(token.text)}"'
        return token.error(f"Expected {wanted}, but {found}")


def read_sum(cursor: Cursor, on_name: Callable[[Token], None], depth: int = 0) -> Linear:
    """`on_name` sees each variable and each number that could be taken for one, such as 2e1."""
    total = Linear()
    while True:
        total.add(_product(cursor, on_name, depth))
        if cursor.peek().key not in ("+", "-"):
            return total


def _product(cursor: Cursor, on_name: Callable[[Token], None], depth: int) -> Linear:
    product = _factor(cursor, on_name, depth)
    while True:
        token = cursor.peek()
        adjoins = token.is_name or token.key == "("
        if adjoins and product.terms:
            raise token.error(f'A sign is missing before "{shorten(token.text)}". Add +, -, <=, >= or =')
        if not (adjoins or cursor.skip("*", "/")):
            return product
        other = _factor(cursor, on_name, depth)
        if other.terms and (product.terms or token.key == "/"):
            raise token.error("This is not linear. Multiply and divide variables by numbers only")
        if token.key == "/":
            if other.constant == 0:
                raise token.error("This divides by zero. Change the divisor")
            divided = {
                name: as_written(operator.truediv, value, other.constant)
                for name, value in product.terms.items()
            }
            product = Linear(divided, as_written(operator.truediv, product.constant, other.constant))
        else:
            linear, factor = (other, product.constant) if other.terms else (product, other.constant)
            product = Linear().add(linear, factor)
        product.require_range(token)


def _factor(cursor: Cursor, on_name: Callable[[Token], None], depth: int) -> Linear:
    sign = 1.0
    while cursor.peek().key in ("+", "-"):
        sign *= -1 if cursor.take().key == "-" else 1
    token = cursor.peek()
    if token.key in INFINITY:
        raise token.error("Infinity may only bound a lone variable, as in x >= -inf")
    if token.is_name:
        on_name(cursor.take())
        return Linear({token.text: sign})
    if token.kind == "number":
        return Linear(constant=sign * read_number(cursor, on_name))
    if not cursor.skip("("):
        raise cursor.unexpected("a number or a variable")
    if depth == _DEEPEST:
        raise token.error(f"Brackets are nested over {_DEEPEST} deep. Multiply some out")
    inner = read_sum(cursor, on_name, depth + 1)
    if not cursor.skip(")"):
        raise cursor.unexpected(f'")" to close the bracket in column {token.column}')
    return Linear().add(inner, sign)


def read_number(cursor: Cursor, on_name: Callable[[Token], None]) -> float:
    token = cursor.take()
    value = float(token.text)
    digits, *exponent = re.split("[eE]", token.text)
    if not in_range(value) or (value == 0 and float(digits) != 0):
        raise token.error(f"{shorten(token.text)} is out of range. {NUMBER_RANGE}")
    if exponent:
        on_name(token)
    return value
