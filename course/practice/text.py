"""The text of a short problem as Markdown or HTML, with its numbers as a person writes them."""

import html
import math
import re
from collections.abc import Iterable
from decimal import Decimal

NUMBER = re.compile(r"(?<![\d.])\d+(?:\.\d+)?(?:e[-+]\d+)?")
FORMULA = re.compile(r"(\(?)\$([^$]+)\$([.,;:?)]*)")
LONG = 30  # characters of TeX, above which a formula may not fit a phone


def listed(numbers: Iterable[object]) -> str:
    """Return "1, 2 and 3"."""
    *first, last = map(str, numbers)
    return f"{', '.join(first)} and {last}" if first else last


def added(numbers: Iterable[object]) -> str:
    """Return "1 + 2 + 3"."""
    return " + ".join(map(str, numbers))


def _rounded(written: str) -> Decimal:
    """Keep a short or whole number. Give any other four digits, not counting leading nines."""
    if len(written) <= 6 and not written.endswith(".0"):
        return Decimal(written)
    x = float(f"{float(written):.13g}")  # without the noise of floating point
    if x != round(x):
        nines = int(-math.log10(1 - x)) if x < 1 else 0
        x = round(x) if 1e4 <= x < 1e7 else float(f"{x:.{4 + nines}g}")
    return Decimal(repr(x)).normalize()


def _number(written: str, in_formula: bool) -> str:
    x = _rounded(written)
    if x == 0 or -4 <= x.adjusted() < 7:
        return f"{x:,f}".replace(",", "{,}" if in_formula else ",")
    tex = rf"{x.scaleb(-x.adjusted()).normalize()} \times 10^{{{x.adjusted()}}}"
    return tex if in_formula else f"${tex}$"


def markdown(text: str) -> str:
    """Return the text on one line, with its numbers rounded."""
    pieces = " ".join(text.split()).split("$")
    return "$".join(_with_numbers(piece, in_formula=i % 2 == 1) for i, piece in enumerate(pieces))


def _with_numbers(piece: str, in_formula: bool) -> str:
    if not in_formula:
        piece = re.sub(r"(?<!\S)-(?=\d)", "\N{MINUS SIGN}", piece)
    return NUMBER.sub(lambda match: _number(match[0], in_formula), piece)


def _steps(tex: str) -> list[str]:
    """Cut a long formula before each outer = or +, because MathJax never breaks a line."""
    if len(tex) <= LONG:
        return [tex]
    steps = [""]
    for piece in re.split(r" (?=[=+] )", tex):
        is_open = sum(map(steps[-1].count, "{([")) > sum(map(steps[-1].count, "})]"))
        if is_open or not steps[-1]:
            steps[-1] = f"{steps[-1]} {piece}".strip()
        else:
            steps.append(piece.replace("+ ", r"+\; ", 1) if piece[0] == "+" else piece)
    return steps


def _formula(match: re.Match[str]) -> str:
    steps = [rf'<span class="math">\({step}\)</span>' for step in _steps(match[2])]
    steps[0] = match[1] + steps[0]
    steps[-1] += match[3]
    return " ".join(f'<span class="unbroken">{step}</span>' for step in steps)


def as_html(text: str) -> str:
    """Return the text with its formulas marked for MathJax, in the book or in Moodle."""
    return FORMULA.sub(_formula, html.escape(markdown(text), quote=False))
