"""The decks agree with the book, are complete lectures, and can be built."""

import re
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from course import printing
from course.slides import build, figures
from course.slides.__main__ import main
from course.slides.chapter import chapters, equation_numbers
from course.slides.deck import SOURCES, DeckError, load, read_deck

needs_tex = pytest.mark.skipif(bool(printing.missing_programs()), reason="needs pandoc and XeLaTeX")


def deck_of(*bodies, head=""):
    slides = [
        f"## Title {i}\n\n{body}\n\n> 3 min. Say $\\lambda$.\n\n" for i, body in enumerate(bodies)
    ]
    return read_deck(1, f"minutes: {3 * len(bodies)}\n{head}\n\n" + "".join(slides))


@pytest.mark.parametrize("number", chapters())
def test_each_chapter_has_a_whole_lecture(number):
    deck = load(number)  # checks the labels, the numbers and the sum of the timings
    titles = [slide.title for slide in deck.slides]
    questions = [i for i, title in enumerate(titles) if title.startswith("Question")]
    assert len(questions) in (2, 3)
    assert [i - 1 for i, title in enumerate(titles) if title.startswith("Answer")] == questions
    assert any(title.startswith("Worked example") for title in titles)
    assert 15 <= len(titles) <= 24 and deck.figures
    assert sum(slide.minutes for slide in deck.slides) == 90
    assert all(len(slide.notes.split()) >= 8 for slide in deck.slides)


def test_each_deck_has_a_chapter():
    assert {int(path.stem) for path in SOURCES.glob("[0-9]*.md")} <= set(chapters())


def test_equations_and_results_are_filled_in():
    body = "![](eq-foundations-3-6) By [](eq-1-availability), $[[2**11 = 2,048]]$ or [[1/8 = 13%]]"
    hazard, availability = map(equation_numbers().get, ["eq-foundations-3-6", "eq-1-availability"])
    assert deck_of(body).slides[0].text == (
        rf"$$h(t) = \frac{{f(t)}}{{R(t)}} \qquad \text{{({hazard})}}$$ "
        rf"By ({availability}), $2{{,}}048$ or 13%"
    )


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("![](fig-1-absent)", "figure with the label fig-1-absent"),
        ("![](fig-1-lives){panel=0}", "options in .* must look like"),
        ("![](eq-1-absent)", "equation with the label eq-1-absent"),
        ("The MTTF is 72.9.", "72.9 is not in the chapter"),
        ("$1{,}013$ hours", "1013 is not in the chapter"),
        ("[[exp(-1) = 0.367]]", "should be 0.3678794"),
        ("[[72.9 / 9 = 8.1]]", "72.9 is not in the chapter"),
        ("[[1 / 0 = 1]]", "cannot be calculated"),
        ("[[nan = 1]]", "should be nan"),
        ("[[1 / 8]]", "must look like"),
        ("```python\nrl.weibul(2)\n```", "has no code"),
        ("![](fig-1-lives)\n\nText below.", "one figure or table, last"),
        ("Text.\n\n## No notes above", 'must end with notes that begin like "> 4 min."'),
        ("Text.\n\n> 2 min. More.\n\n## Extra", "the timings add up to 5"),
    ],
)
def test_a_fault_in_a_source_is_named(body, message):
    with pytest.raises(DeckError, match=f"01.md: .*{message}"):
        deck_of(body)


def test_a_number_may_come_from_the_chapter_or_be_given():
    assert deck_of("1,009 hours, or 72.9", head="given: 72.9").slides[0].text.endswith("72.9")


def test_a_missing_deck_or_program_is_named(monkeypatch):
    with pytest.raises(SystemExit, match="no deck for chapter 99"):
        main(["99", "--check"])
    monkeypatch.setenv("PATH", "")
    with pytest.raises(SystemExit, match="(?s)pandoc and xelatex cannot.*apt-get.*make slides"):
        main(["1"])


def test_a_tall_figure_fills_the_slide_and_its_text_is_measured(tmp_path):
    figure = Figure(figsize=(6.6, 6), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True)
    bottom.set_xlabel("Age")
    bottom.text(0.5, 0.5, "hidden", size=3)
    top.text(0.5, 0.5, "H", size=8, color="red", family="DejaVu Sans")
    top.legend(top.plot([0, 1]), ["line"], loc="center")
    view = deck_of("Text.\n\n![](fig-1-lives){panel=1}").figures[0]
    figures.write_view(figure, view, tmp_path / "view.png")
    assert top.get_xlabel() == "Age" and top.get_xticklabels() and top.get_position().height > 0.7
    assert top.get_legend().get_window_extent().x0 > top.get_window_extent().x1
    pixels = np.asarray(Image.open(tmp_path / "view.png"))
    rows = ((pixels[..., 0] > 250) & (pixels[..., 1] < 128)).any(axis=1).sum()
    points = rows / len(pixels) * view.room * 72 / 0.729  # the height of this font's capitals
    assert figures.text_size(tmp_path / "view.png") == pytest.approx(points, rel=0.06)
    assert points > figures.SMALLEST_TEXT


def test_small_text_and_a_missing_panel_are_reported(tmp_path, monkeypatch):
    deck = deck_of("![](fig-1-lives)", "![](fig-1-lives){height=6}")
    (fault,) = build.draw_figures(deck, tmp_path)
    assert re.match(r"01.md: fig-1-lives has text of 9\.\d pt", fault)
    with pytest.raises(DeckError, match="01.md: fig-1-lives has no panel 2"):
        build.draw_figures(deck_of("![](fig-1-lives){panel=2}"), tmp_path)
    monkeypatch.delattr(figures, "drawings")  # a second build runs no chapter
    assert build.draw_figures(deck, tmp_path) == [fault]


@needs_tex
def test_the_files_are_written_and_each_overflow_is_reported(tmp_path):
    deck = deck_of(
        "This fits, with $x^2$.\n\n![](fig-1-lives)",
        "A line.\n\n" * 14,
        "$$" + "x + " * 40 + "x$$",
        "Many words. " * 20 + "\n\n| a | a longer heading |\n|---|---|\n| 1 | $\\sqrt{x}/1,009$ |",
    )
    with pytest.raises(DeckError) as error:
        build.write_deck(deck, tmp_path)
    assert re.findall(r'slide (\d), "Title \d": (\S+ \S+)', str(error.value)) == [
        ("3", r"Overfull \vbox"),
        ("4", r"Overfull \hbox"),
        ("5", "Too much"),
    ]
    for name in ("chapter01.pdf", "chapter01-notes.pdf"):
        assert (tmp_path / name).read_bytes().startswith(b"%PDF")

    with zipfile.ZipFile(tmp_path / "chapter01.pptx") as pptx:
        parts = {name: pptx.read(name).decode(errors="replace") for name in pptx.namelist()}
    assert sum(name.startswith("ppt/slides/slide") for name in parts) == 5  # none was split
    assert sum("Say λ." in re.sub("<.*?>", "", part) for part in parts.values()) == 4
    assert "√x/1,009" in "".join(ElementTree.fromstring(parts["ppt/slides/slide5.xml"]).itertext())
    narrow, wide = map(int, re.findall(r'gridCol w="(\d+)"', parts["ppt/slides/slide5.xml"]))
    assert wide > 3 * narrow and 'type="slidenum"><a:t>5<' in parts["ppt/slides/slide5.xml"]
    slide = parts["ppt/slides/slide2.xml"]
    assert "This fits" in slide and "oMath" in slide
    box = re.search(r'<p:pic>.*?<a:off x="\d+" y="(\d+)".*?cy="(\d+)"', slide, re.DOTALL)
    top, height = (int(units) / build.powerpoint.UNITS_PER_MM for units in box.groups())
    assert sum(build.powerpoint.LEAD) <= top and 50 < height <= 90 - top
