"""Write a deck as slides in PDF, speaker's notes in PDF, and PowerPoint."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from course.printing import PrintingError
from course.slides import figures, powerpoint
from course.slides.chapter import stored_figures
from course.slides.deck import SOURCES, Deck, DeckError, Slide
from course.slides.figures import View

BOOK_TITLE = "Reliability and Availability of Repairable Systems"
FAULT = r"Overfull \\[hv]box \(.*?\)|Missing character.*|Too much text.*"


def tex(code: str) -> str:
    return f"`{code}`{{=latex}}"


def tex_block(code: str) -> str:
    return f"\n\n```{{=latex}}\n{code}\n```\n\n"


def pdf_slide(slide: Slide, page: int) -> str:
    # In TeX a displayed equation belongs to the paragraph before it.
    text = re.sub(r"\n\n(?=\$\$)", "\n", slide.text)
    if text.startswith("$$"):  # TeX would put an empty line above it
        text = tex(r"\vspace*{-\baselineskip}") + text
    if slide.exhibit:
        text = tex_block(r"\lead{") + text + tex_block("}")
    exhibit = slide.exhibit
    if isinstance(exhibit, View):
        exhibit = tex_block(rf"\bookfigure{{{exhibit.file_name}}}")
    return f"## {slide.title}" + tex_block(rf"\typeout{{Slide {page}}}") + text + exhibit


def powerpoint_slide(slide: Slide, notes: str) -> str:
    exhibit = slide.exhibit
    if isinstance(exhibit, View):
        alt = stored_figures()[exhibit.label].alt.replace('"', "'")
        exhibit = f'![]({exhibit.file_name} "{alt}")'
    return f"## {slide.title}\n\n{slide.text}\n\n{exhibit}\n\n::: notes\n{notes}\n:::"


def pandoc(deck: Deck, parts: list[str], output: Path, *options: str) -> None:
    command = [
        "pandoc",
        "--from=markdown-implicit_figures-auto_identifiers",
        "--fail-if-warnings",
        "--no-highlight",
        "--slide-level=2",
        "--columns=1000",  # a table's columns get their natural widths
        f"--metadata=title:{deck.number}. {deck.title}",
        f"--metadata=subtitle:{BOOK_TITLE}",
        f"--variable=accent:{powerpoint.ACCENT}",
        f"--output={output.name}",
        *options,
    ]
    text = "\n\n".join(parts)
    done = subprocess.run(
        command, input=text, cwd=output.parent, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        raise PrintingError(f"pandoc could not make {output.name}:\n{done.stderr}")


def xelatex(source: Path) -> str:
    """Make the PDF, and return TeX's log."""
    command = ["xelatex", "-interaction=batchmode", "-halt-on-error", source.name]
    done = subprocess.run(command, cwd=source.parent, capture_output=True)
    log = source.with_suffix(".log").read_text(encoding="utf-8", errors="replace")
    if done.returncode:
        raise PrintingError(
            f"XeLaTeX could not make {source.stem}.pdf:\n{log[log.find('!') :][:600]}"
        )
    return log


def overflows(deck: Deck, log: str) -> list[str]:
    """Describe what TeX's log says does not fit on a slide, or is missing from it."""
    titles = [deck.title, *(slide.title for slide in deck.slides)]
    logs = re.split(r"^Slide \d+$", log, flags=re.MULTILINE)
    return [
        f'{deck.number:02}.md: slide {page}, "{title}": {fault}'
        for page, (title, part) in enumerate(zip(titles, logs, strict=True), start=1)
        for fault in dict.fromkeys(re.findall(FAULT, part))
    ]


def write_slides(deck: Deck, stem: Path) -> list[str]:
    """Write the PDF of the slides, and return its faults."""
    parts = [pdf_slide(slide, page) for page, slide in enumerate(deck.slides, start=2)]
    source = stem.with_suffix(".tex")
    pandoc(deck, parts, source, "--to=beamer", f"--template={SOURCES / 'slides.tex'}")
    return overflows(deck, xelatex(source))


def write_notes(deck: Deck, stem: Path) -> None:
    parts = [
        tex(rf"\slidenotes{{{stem.name}.pdf}}{{{page}}}{{") + notes + tex("}")
        for page, notes in enumerate(deck.timed_notes(), start=2)
    ]
    source = stem.with_name(f"{stem.name}-notes.tex")
    pandoc(deck, parts, source, f"--template={SOURCES / 'notes.tex'}")
    xelatex(source)


def write_powerpoint(deck: Deck, stem: Path) -> None:
    pairs = zip(deck.slides, deck.timed_notes(), strict=True)
    parts = [powerpoint_slide(slide, notes) for slide, notes in pairs]
    powerpoint.write_template(stem.with_name("template.pptx"))
    options = ["--reference-doc=template.pptx", f"--lua-filter={SOURCES / 'powerpoint.lua'}"]
    pandoc(deck, parts, stem.with_name("plain.pptx"), *options)
    powerpoint.finish(stem.with_name("plain.pptx"), stem.with_suffix(".pptx"))


def draw_figures(deck: Deck, folder: Path) -> list[str]:
    """Write the deck's figures, and describe those whose text is too small."""
    try:
        figures.write_views(deck.figures, folder)
    except figures.PanelError as error:
        raise DeckError(f"{deck.number:02}.md: {error}") from None
    return [
        f"{deck.number:02}.md: {view.label} has text of {size} pt, and {figures.SMALLEST_TEXT} pt"
        " is the least. Show fewer panels, lower its height, or remove the text above it"
        for view in deck.figures
        if (size := figures.text_size(folder / view.file_name)) < figures.SMALLEST_TEXT
    ]


def write_deck(deck: Deck, folder: Path) -> None:
    """Write the three files. If a slide has a fault, write them and then raise a DeckError."""
    faults = draw_figures(deck, folder / "figures")
    with tempfile.TemporaryDirectory() as scratch:
        stem = Path(scratch) / f"chapter{deck.number:02}"
        for view in deck.figures:
            shutil.copy(folder / "figures" / view.file_name, scratch)
        faults += write_slides(deck, stem)
        write_notes(deck, stem)
        write_powerpoint(deck, stem)
        for ending in (".pdf", "-notes.pdf", ".pptx"):
            shutil.copy(f"{stem}{ending}", folder)
    if faults:
        raise DeckError("\n".join(faults))
