"""What a short problem consists of, and how its versions are drawn."""

import importlib
import inspect
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from course.problem import MISTAKES_OF_KIND, TOLERANCE, Draw

CHAPTERS = sorted(int(path.stem[-2:]) for path in Path(__file__).parent.glob("chapter*.py"))
IN_THE_PAGE = 12  # versions of each problem
NEAR_ONE = 0.05  # of 1 - p: room for two digits after the leading nines of a probability
DIGITS = (
    "Give three significant digits. For a probability close to 1, give at least two digits after "
    "the leading nines, as in 0.9973."
)


class Target(NamedTuple):
    """A number that a reader may give, how far from it they may be, and what they are told."""

    value: float
    margin: float
    hint: str


@dataclass(frozen=True)
class Short:
    """A question whose answer is one number.

    The texts are plain sentences with TeX between dollar signs. Their numbers need no format:
    `course.practice.text` rounds them. `worked` ends with the answer.

    `mistakes` maps a hint to the value that gets it. `kind` is "count", for a whole number that
    must be exact, or a key of MISTAKES_OF_KIND, whose mistakes are added. `check` finds the answer
    by an independent route, and only the tests call it.
    """

    question: str
    answer: Any  # a number, of Python or NumPy
    worked: str
    mistakes: dict[str, Any]
    check: Callable[[], Any]
    kind: str = "number"

    def margin(self, value: float) -> float:
        """Return how far a number may be from `value` and still count as equal to it."""
        if self.kind == "count" and value == round(value):
            return 0.0
        if self.kind == "probability" and value < 1:
            return min(TOLERANCE * abs(value), NEAR_ONE * (1 - value))
        return TOLERANCE * abs(value)

    def targets(self) -> list[Target]:
        """Return the right answer, which has no hint, and then the usual mistakes."""
        of_kind = {} if self.kind == "count" else MISTAKES_OF_KIND[self.kind](self.answer)
        values = {"": self.answer} | self.mistakes | of_kind
        return [Target(float(x), self.margin(float(x)), hint) for hint, x in values.items()]

    def is_fair(self) -> bool:
        """Can the answer and the usual mistakes all be told apart?"""
        if self.answer == 0 or not all(map(math.isfinite, [self.answer, *self.mistakes.values()])):
            return False
        pairs = itertools.combinations(self.targets(), 2)
        return all(abs(a.value - b.value) > a.margin + b.margin for a, b in pairs)


class Draft:
    """A `Short` that is written one step to a line, as the chapters' modules show."""

    worked: str

    def __init__(self, question: str) -> None:
        self._question = question
        self._mistakes: dict[str, Any] = {}

    def answer(self, value: Any, kind: str = "number") -> Any:
        """Record the right answer, and return it for use in the worked solution."""
        self._answer, self._kind = value, kind
        return value

    def mistake(self, value: Any, hint: str) -> None:
        self._mistakes[hint] = value

    def checked_by(self, check: Callable[[], Any]) -> Short:
        return Short(self._question, self._answer, self.worked, self._mistakes, check, self._kind)


Writer = Callable[[Draw], Short]


def _module(chapter: int) -> ModuleType:
    return importlib.import_module(f"course.practice.chapter{chapter:02}")


def title(chapter: int) -> str:
    return str(_module(chapter).__doc__)


def problems(chapter: int) -> dict[str, Writer]:
    """Return the public functions of a chapter's module, in order, by their docstrings."""
    module = _module(chapter)
    return {
        str(function.__doc__): function
        for name, function in vars(module).items()
        if inspect.isfunction(function)
        and function.__module__ == module.__name__
        and not name.startswith("_")
    }


def public_versions(write: Writer) -> list[Short]:
    """Return the versions in the book's page, from a stream that no lecturer's seed gives."""
    return _versions(write, 0, "page", IN_THE_PAGE, set())


def private_versions(write: Writer, seed: int, count: int) -> list[Short]:
    """Return versions for a course. None is in the book's page, even by chance."""
    public = {version.question for version in public_versions(write)}
    return _versions(write, seed, "course", count, public)


def _versions(write: Writer, seed: int, use: str, count: int, taken: set[str]) -> list[Short]:
    draw = Draw(seed, f"{use} {write.__module__}.{write.__name__}")
    found: dict[str, Short] = {}
    for _ in range(100 * count):
        version = write(draw)
        if version.question not in taken and version.is_fair():
            found[version.question] = version
        if len(found) == count:
            return list(found.values())
    raise ValueError(
        f"{write.__module__}.{write.__name__} has too few versions in which the answer and the "
        "usual mistakes all differ"
    )
