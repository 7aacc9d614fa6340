"""Runs a Checktestdata script as a Kattis input validator: exit code 42 for a valid input, and 43 for any other.

The script is translated to Python, which then reads standard input. Each of its variables is a table by indices.
"""

from __future__ import annotations

import re
import sys

# These modules are slow to load, and a validator starts once for each input.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from fractions import Fraction
    from typing import NoReturn, TypeVar

    Number = int | Fraction
    Part = TypeVar("Part")

TOKEN = re.compile(
    rb'\s+|#[^\n]*|("(?:[^"\\]|\\.)*"|(?:\d*\.\d+|\d+\.?)(?:[eE][+-]?\d+)?|[A-Z]+|[a-z][a-z0-9]*|[<>=!]=|&&|\|\||.)',
    re.DOTALL,
)
ESCAPE = re.compile(rb'\\([0-3][0-7]{2}|[0-7]{1,2}|[\n\\"ntrb])')
ESCAPED = {b"\n": b"", b"n": b"\n", b"t": b"\t", b"r": b"\r", b"b": b"\b"}
INTEGER = re.compile(rb"(?:0|-?[1-9][0-9]*)(?![0-9])")
REAL = re.compile(rb"-?(0|[1-9][0-9]*)(?![0-9])(?:\.([0-9]+))?([eE][+-]?(?:0|[1-9][0-9]{0,5})(?![0-9]))?")
# Each operator's precedence, and its Python.
OPERATORS = {
    "||": (1, "({} or {})"),
    "&&": (2, "({} and {})"),
    **{sign: (4, "({} " + sign + " {})") for sign in ("<", ">", "<=", ">=", "==", "!=")},
    "+": (5, "({} + {})"),
    "-": (5, "({} - {})"),
    "*": (6, "({} * {})"),
    "/": (6, "divide({}, {})"),
    "%": (6, "remainder({}, {})"),
    "^": (8, "power({}, {})"),
}
OPERAND_OF_NOT, OPERAND_OF_MINUS = 3, 7
# How many expressions each command that reads a value takes before the variable that gets it.
READERS = {"INT": 2, "FLOAT": 2, "FLOATP": 4, "REGEX": 1}


class Invalid(Exception):
    pass


class Input:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def refuse(self, wanted: str) -> NoReturn:
        found = self.data[self.at : self.at + 20].split(b"\n")[0] or self.data[self.at : self.at + 1]
        raise Invalid(f"expected {wanted}, found {repr(found)[1:] if found else 'the end'}")

    def STRING(self, text: bytes) -> None:
        if not self.data.startswith(text, self.at):
            self.refuse(repr(text)[1:])
        self.at += len(text)

    def EOF(self) -> None:
        if self.at < len(self.data):
            self.refuse("the end")

    def MATCH(self, letters: bytes) -> bool:
        return self.at < len(self.data) and self.data[self.at] in letters

    def REGEX(self, pattern: bytes) -> bytes:
        found = re.compile(pattern, re.DOTALL).match(self.data, self.at) or self.refuse(repr(pattern)[1:])
        self.at = found.end()
        return found[0]

    def INT(self, least: Number, most: Number) -> int:
        found = INTEGER.match(self.data, self.at)
        value = int(found[0]) if found else None
        if value is None or not least <= value <= most:
            self.refuse(f"an integer from {least} to {most}")
        self.at = found.end()
        return value

    def FLOAT(self, least: Number, most: Number, form: str = "") -> Number:
        return self.FLOATP(least, most, None, None, form)

    def FLOATP(
        self, least: Number, most: Number, fewest_decimals: int | None, most_decimals: int | None, form: str = ""
    ) -> Number:
        found = REAL.match(self.data, self.at) or self.refuse("a number")
        whole, decimals, exponent = found.groups(b"")
        if (form == "FIXED" and exponent) or (form == "SCIENTIFIC" and not exponent):
            self.refuse(f"a number in the form {form}")
        if fewest_decimals is not None:
            if not fewest_decimals <= len(decimals) <= most_decimals:
                self.refuse(f"{fewest_decimals} to {most_decimals} decimals")
            if exponent and (len(whole) > 1 or whole == b"0"):
                self.refuse("one digit from 1 to 9 before the point")
        value = real(found[0].decode())
        if not least <= value <= most or (value == 0 and found[0].startswith(b"-")):
            self.refuse(f"a number from {float(least)} to {float(most)}")
        self.at = found.end()
        return value


class Searched(dict):
    """A variable that INARRAY looks through. It counts its values, so that each look is quick."""

    def __init__(self) -> None:
        super().__init__()
        self.counts = {}

    def __setitem__(self, indices: object, value: object) -> None:
        if indices in self:
            self.counts[self[indices]] -= 1
        self.counts[value] = self.counts.get(value, 0) + 1
        super().__setitem__(indices, value)

    def clear(self) -> None:
        super().clear()
        self.counts.clear()


def real(text: str) -> Fraction:
    from fractions import Fraction

    return Fraction(text)


def divide(first: Number, second: Number) -> Number:
    """Integers are rounded toward zero."""
    if not isinstance(first, int) or not isinstance(second, int):
        return first / second
    quotient = abs(first) // abs(second)
    return quotient if (first < 0) == (second < 0) else -quotient


def remainder(first: Number, second: Number) -> Number:
    if not isinstance(first, int) or not isinstance(second, int):
        raise Invalid("% takes only integers")
    return first - second * divide(first, second)


def power(base: Number, exponent: Number) -> Number:
    if not isinstance(exponent, int) or not 0 <= exponent < 2**64:
        raise Invalid("an exponent is negative, too large or no integer")
    return base**exponent


def unique(first: dict, *others: dict) -> bool:
    if any(other.keys() != first.keys() for other in others):
        raise Invalid("the variables of UNIQUE have different indices")
    return len({(value, *(other[indices] for other in others)) for indices, value in first.items()}) == len(first)


def rounds(count: Number) -> range:
    if not isinstance(count, int) or not 0 <= count < 2**32:
        raise Invalid(f"a loop cannot run {count} times")
    return range(count)


def unescaped(found: re.Match) -> bytes:
    code = found[1]
    return bytes([int(code, 8)]) if code.isdigit() else ESCAPED.get(code, code)


class Translator:
    def __init__(self, script: bytes) -> None:
        self.tokens, line = [], 1
        for found in TOKEN.finditer(script):
            if found[1]:
                self.tokens.append((found[1].decode("latin-1"), line))
            line += found[0].count(b"\n")
        self.tokens.append(("", line))
        self.at, self.lines, self.variables = 0, [], {}

    def peek(self) -> str:
        return self.tokens[self.at][0]

    def fail(self) -> NoReturn:
        token, line = self.tokens[self.at]
        raise SyntaxError(f"line {line}: unexpected {repr(token) if token else 'end'}")

    def take(self, *wanted: str) -> str:
        token = self.peek()
        if not token or (wanted and token not in wanted):
            self.fail()
        self.at += 1
        return token

    def skip(self, token: str) -> bool:
        return self.peek() == token and bool(self.take())

    def several(self, part: Callable[[], str]) -> list[str]:
        parts = [part()]
        while self.skip(","):
            parts.append(part())
        return parts

    def enclosed(self, part: Callable[[], Part]) -> Part:
        self.take("(")
        inside = part()
        self.take(")")
        return inside

    def name(self) -> str:
        if not "a" <= self.peek()[:1] <= "z":
            self.fail()
        name = "v_" + self.take()
        self.variables.setdefault(name, dict)
        return name

    def variable(self) -> str:
        name = self.name()
        if not self.skip("["):
            return f"{name}[()]"
        indices = self.several(self.expression)
        self.take("]")
        return f"{name}[{', '.join(indices)}]"

    def membership(self) -> str:
        value, _, name = self.expression(), self.take(","), self.name()
        self.variables[name] = Searched
        return f"({name}.counts.get({value}, 0) > 0)"

    def operand(self) -> str:
        token = self.peek()
        if token == "(":
            return self.enclosed(self.expression)
        if self.skip("-"):
            return f"(-{self.expression(OPERAND_OF_MINUS)})"
        if self.skip("!"):
            return f"(not {self.expression(OPERAND_OF_NOT)})"
        if self.skip("ISEOF"):
            return "(text.at == len(text.data))"
        if self.skip("MATCH"):
            return f"text.MATCH({self.enclosed(self.expression)})"
        if self.skip("STRLEN"):
            return f"len({self.enclosed(self.expression)})"
        if self.skip("UNIQUE"):
            return f"unique({', '.join(self.enclosed(lambda: self.several(self.name)))})"
        if self.skip("INARRAY"):
            return self.enclosed(self.membership)
        if len(token) > 1 and token[0] == '"':
            return repr(ESCAPE.sub(unescaped, self.take()[1:-1].encode("latin-1")))
        if re.fullmatch(r"0|[1-9][0-9]*", token):
            return self.take()
        if re.match(r"\.?[0-9]", token):
            return f"real({self.take()!r})"
        return self.variable()

    def expression(self, least: int = 0) -> str:
        left = self.operand()
        while self.peek() in OPERATORS and OPERATORS[self.peek()][0] >= least:
            precedence, form = OPERATORS[self.take()]
            left = form.format(left, self.expression(precedence + 1))
        return left

    def reading(self, command: str) -> str:
        arguments, target = [self.expression()], ""
        for _ in range(READERS[command] - 1):
            self.take(",")
            arguments.append(self.expression())
        if self.skip(","):
            target = self.variable() + " = "
            if command.startswith("FLOAT") and self.skip(","):
                arguments.append(repr(self.take("FIXED", "SCIENTIFIC")))
        return f"{target}text.{command}({', '.join(arguments)})"

    def assignment(self) -> str:
        variable, _, value = self.variable(), self.take("="), self.expression()
        return f"{variable} = {value}"

    def command(self) -> str:
        """One that holds no others, as a line of Python."""
        line = self.tokens[self.at][1]
        command = self.take(*READERS, "SPACE", "NEWLINE", "EOF", "STRING", "ASSERT", "SET", "UNSET")
        if command in READERS:
            return self.enclosed(lambda: self.reading(command))
        if command == "STRING":
            return f"text.STRING({self.enclosed(self.expression)})"
        if command == "ASSERT":
            return f"if not {self.enclosed(self.expression)}: raise Invalid('the ASSERT on line {line} fails')"
        if command == "SET":
            return "; ".join(self.enclosed(lambda: self.several(self.assignment)))
        if command == "UNSET":
            return "; ".join(f"{name}.clear()" for name in self.enclosed(lambda: self.several(self.name)))
        return {"SPACE": "text.STRING(b' ')", "NEWLINE": "text.STRING(b'\\n')", "EOF": "text.EOF()"}[command]

    def write(self, depth: int, line: str) -> None:
        self.lines.append("    " * depth + line)

    def loop(self, depth: int) -> None:
        """REPI and WHILEI name a variable, which counts the rounds that are done."""
        kind, counter = self.take(), f"round_{depth}"
        self.take("(")
        variable = self.variable() if kind.endswith("I") else None
        if variable:
            self.take(",")
        bound = self.expression()
        separator = self.command() if self.skip(",") else None
        self.take(")")
        count = f"{variable} = {counter}" if variable else "pass"
        self.write(depth, f"{counter} = 0")
        if kind.startswith("REP"):
            self.write(depth, f"for _ in rounds({bound}):")
            self.write(depth + 1, count)
        else:
            self.write(depth, count)
            self.write(depth, f"while {bound}:")
        if separator:
            self.write(depth + 1, f"if {counter}:")
            self.write(depth + 2, separator)
        self.block(depth + 1)
        self.take("END")
        self.write(depth + 1, f"{counter} += 1")
        self.write(depth if kind.startswith("REP") else depth + 1, count)

    def block(self, depth: int) -> None:
        self.write(depth, "pass")
        while self.peek() not in ("", "ELSE", "END"):
            if self.peek() in ("REP", "REPI", "WHILE", "WHILEI"):
                self.loop(depth)
            elif self.skip("IF"):
                self.write(depth, f"if {self.enclosed(self.expression)}:")
                self.block(depth + 1)
                if self.skip("ELSE"):
                    self.write(depth, "else:")
                    self.block(depth + 1)
                self.take("END")
            else:
                self.write(depth, self.command())

    def function(self) -> Callable[[Input], None]:
        """The script as a function of an Input."""
        self.write(0, "def validate(text):")
        self.block(1)
        if self.peek():
            self.fail()
        self.write(1, "text.EOF()")
        names = {**globals(), **{name: kind() for name, kind in self.variables.items()}}
        exec("\n".join(self.lines), names)
        return names["validate"]


def main(script: str) -> NoReturn:
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        validate = Translator(script.encode()).function()
    except SyntaxError as error:
        sys.exit(f"this is no Checktestdata script: {error}")
    text = Input(sys.stdin.buffer.read())
    try:
        validate(text)
    except (Invalid, KeyError, TypeError, ZeroDivisionError) as error:
        fault = "a variable has no value" if isinstance(error, KeyError) else error
        line = text.data.count(b"\n", 0, text.at) + 1
        print(f"line {line}: {fault}", file=sys.stderr)
        sys.exit(43)
    sys.exit(42)
