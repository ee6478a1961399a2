"""Read the source of a deck, fill in what it takes from the book, and check it."""

import re
from dataclasses import dataclass
from pathlib import Path

from course.slides import arithmetic
from course.slides.chapter import chapters, equation_numbers, stored_figures
from course.slides.figures import HEIGHT_ALONE, HEIGHT_BELOW_TEXT, View

SOURCES = Path(__file__).parent
SLIDE = re.compile(
    r"(?P<title>.+)\n(?P<body>(?s:.*?))^> (?P<minutes>\d+) min\.(?P<notes>(?s:.*))", re.M
)
FIGURE = re.compile(r"!\[\]\((?P<label>fig-[\w-]+)\)(?:\{(?P<options>.*)\})?")
OPTIONS = re.compile(
    r"(?:panels?=(?P<panels>[1-9](?:,[1-9])*))? ?(?:height=(?P<height>[1-9](?:\.\d+)?))?"
)
EQUATION = re.compile(r"(!?)\[\]\((eq-[\w-]+)\)")
MATH = re.compile(r"\$\$.+?\$\$|\$.+?\$", re.DOTALL)
CODE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


class DeckError(ValueError):
    """A deck has faults. The message lists them."""


@dataclass(frozen=True)
class Slide:
    title: str
    text: str
    exhibit: View | str  # a figure or a table, which stands below the text; or nothing
    minutes: int
    notes: str


@dataclass(frozen=True)
class Deck:
    number: int
    title: str
    slides: list[Slide]

    @property
    def figures(self) -> list[View]:
        return [slide.exhibit for slide in self.slides if isinstance(slide.exhibit, View)]

    def timed_notes(self) -> list[str]:
        """Return each slide's notes, headed by its place in the lecture."""
        notes, start = [], 0
        for slide in self.slides:
            end = start + slide.minutes
            notes.append(f"**{slide.minutes} min (from minute {start} to {end}).** {slide.notes}")
            start = end
        return notes


def filled(text: str) -> str:
    """Put in the results of calculations, and the book's equations and their numbers."""

    def equation(match: re.Match[str]) -> str:
        formulas = {k: v for chapter in chapters().values() for k, v in chapter.equations.items()}
        if match[2] not in formulas:
            raise DeckError(f"no chapter has an equation with the label {match[2]}")
        number = f"({equation_numbers()[match[2]]})"
        return rf"$${formulas[match[2]]} \qquad \text{{{number}}}$$" if match[1] else number

    def thousands(match: re.Match[str]) -> str:  # TeX puts a space after a bare comma
        return re.sub(r"(?<=\d),(?=\d{3})", "{,}", match[0])

    return EQUATION.sub(equation, MATH.sub(thousands, arithmetic.with_results(text)))


def read_view(figure: re.Match[str], room: float) -> View:
    if figure["label"] not in stored_figures():
        raise DeckError(f"no chapter has a figure with the label {figure['label']}")
    if not (options := OPTIONS.fullmatch(figure["options"] or "")):
        raise DeckError(f"the options in {figure[0]} must look like {{panels=1,2 height=3.2}}")
    panels = tuple(dict.fromkeys(map(int, re.findall(r"\d", options["panels"] or ""))))
    return View(figure["label"], room, panels, float(options["height"] or 0) or None)


def read_slide(source: str) -> Slide:
    title = source.partition("\n")[0]
    if not (match := SLIDE.fullmatch(source)):
        raise DeckError(f'"{title}" must end with notes that begin like "> 4 min."')
    *blocks, last = filled(match["body"]).strip().split("\n\n")
    exhibit: View | str = last if last.startswith("|") else ""
    if figure := FIGURE.fullmatch(last):
        exhibit = read_view(figure, HEIGHT_BELOW_TEXT if blocks else HEIGHT_ALONE)
    text = "\n\n".join(blocks if exhibit else [*blocks, last])
    if re.search(r"^\||!\[", text, re.MULTILINE):  # PowerPoint would get an extra slide
        raise DeckError(f'"{title}" may have one figure or table, last and after an empty line')
    notes = re.sub(r"^> ?", "", filled(match["notes"]), flags=re.MULTILINE).strip()
    return Slide(filled(title), text, exhibit, int(match["minutes"]), notes)


def drift(source: str, book: str, given: str) -> list[str]:
    """Describe the numbers and code of a deck that do not agree with the book."""
    code = [line for block in CODE.findall(source) for line in block.splitlines()]
    unlabelled = re.sub(r"\((eq|fig)-[\w-]+\)(\{.*\})?", "", source)
    return [
        *arithmetic.miscalculated(CODE.sub("", source)),
        *(
            f"{number} is not in the chapter, not calculated and not listed as given"
            for number in arithmetic.unexplained(unlabelled, f"{book} {given}")
        ),
        *(f"the chapter has no code `{line}`" for line in code if line.strip() not in book),
    ]


def read_deck(number: int, source: str) -> Deck:
    """Return the deck for a chapter, or raise a DeckError that lists its faults."""
    head, *parts = re.split(r"^## ", source, flags=re.MULTILINE)
    settings = dict(re.findall(r"^(minutes|given): *(.*?) *$", head, re.MULTILINE))
    chapter, slides = chapters()[number], []
    faults = drift(source.removeprefix(head), chapter.text, settings.get("given", ""))
    for part in parts:
        try:
            slides.append(read_slide(part))
        except DeckError as error:
            faults.append(str(error))
    total = sum(slide.minutes for slide in slides)
    if len(slides) == len(parts) and settings.get("minutes") != str(total):
        faults.append(f'the timings add up to {total}, but there is no line "minutes: {total}"')
    if faults:
        raise DeckError("\n".join(f"{number:02}.md: {fault}" for fault in faults))
    return Deck(number, chapter.title, slides)


def load(number: int) -> Deck:
    path = SOURCES / f"{number:02}.md"
    if number not in chapters() or not path.exists():
        raise DeckError(f"There is no deck for chapter {number}.")
    return read_deck(number, path.read_text(encoding="utf-8"))
