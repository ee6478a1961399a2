"""The exams as Markdown, with and without their solutions and drawings."""

import importlib
import pkgutil
from pathlib import Path
from string import ascii_lowercase

import matplotlib.pyplot as plt

from course import papers
from course.formula_sheet import formula_sheet
from course.problem import Draw
from course.question import Question, listed
from relialib import plot

RUBRIC = (
    "You have two hours. Answer all the questions, and show your working. You may use a "
    "calculator, and the formulas on the last page. A year has 8,760 hours. The total is {total} "
    "marks."
)
MARKING = (
    "The marks for each step are in square brackets. Give full marks for any other correct "
    "method. After a mistake, give the marks for each later step that follows correctly from it."
)
EXAMS = {
    found.name.replace("_", "-"): importlib.import_module(f"course.papers.{found.name}").QUESTIONS
    for found in pkgutil.iter_modules(papers.__path__)
}


def questions(name: str, seed: int) -> list[Question]:
    """Return the seed's version of an exam. A question has other numbers in another exam."""
    return [write(Draw(seed, f"{name} {write.__name__}")) for write in EXAMS[name]]


def _drawing_path(name: str, number: int, letter: str) -> str:
    return f"drawings/{name}-{number}{letter}.png"


def paper(name: str, seed: int, *, solutions: bool) -> str:
    """Return an exam as Markdown."""
    asked = questions(name, seed)
    total = sum(part.marks for question in asked for part in question.parts)
    title = f"# Exam: {name.replace('-', ' ')}" + ", with solutions" * solutions
    blocks = [title, MARKING if solutions else RUBRIC.format(total=total)]
    for number, question in enumerate(asked, start=1):
        chapters = f"Chapter{'s' * (len(question.chapters) > 1)} {listed(question.chapters)}"
        blocks += [f"## Question {number}" + f" ({chapters})" * solutions, question.situation]
        for letter, part in zip(ascii_lowercase, question.parts, strict=False):
            blocks.append(f"**({letter})** {part.task} [{part.marks}\N{NO-BREAK SPACE}marks]")
            if solutions:
                blocks.append("\n".join(f"- **[{marks}]** {step}" for marks, step in part.steps))
            if solutions and part.drawing:
                path = _drawing_path(name, number, letter)
                blocks.append(f"![The drawing for question {number}({letter})]({path})")
    if not solutions:
        blocks.append(formula_sheet({number for question in asked for number in question.chapters}))
    return "\n\n".join(blocks) + "\n"


def write_exams(folder: Path, seed: int) -> None:
    """Write every exam, its solutions and their drawings into a new folder."""
    (folder / "drawings").mkdir(parents=True)
    for name in EXAMS:
        for suffix in ("", "-solutions"):
            text = paper(name, seed, solutions=bool(suffix))
            (folder / f"{name}{suffix}.md").write_text(text, encoding="utf-8")
        for number, question in enumerate(questions(name, seed), start=1):
            for letter, part in zip(ascii_lowercase, question.parts, strict=False):
                if part.drawing:
                    with plt.rc_context():
                        plot.use_style()
                        figure = part.drawing().figure
                        path = folder / _drawing_path(name, number, letter)
                        figure.savefig(path, dpi=200, bbox_inches="tight")
                        plt.close(figure)
