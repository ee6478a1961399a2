"""The short problems: their answers, their text, and the files that a lecturer gets."""

import functools
import inspect
import re
from xml.etree import ElementTree

import pytest

from course import printing
from course.practice import moodle, sheets
from course.practice.short import CHAPTERS, Short, private_versions, problems, public_versions
from course.practice.text import as_html, markdown
from course.problem import OPPOSITE
from tools import inventory

WRITERS = [write for chapter in CHAPTERS for write in problems(chapter).values()]
each_problem = pytest.mark.parametrize(
    "write", WRITERS, ids=lambda write: f"{write.__module__[-9:]}-{write.__name__}"
)
public = functools.cache(public_versions)


def last_number(text):
    """Read the last number in a text as a student sees it."""
    plain = re.sub(r" \\times 10\^\{(-?\d+)\}", r"e\1", markdown(text))
    plain = re.sub(r"(?<=\d)(\{,\}|,)(?=\d)", "", plain).replace("\N{MINUS SIGN}", "-")
    return float(re.findall(r"-?\d+(?:\.\d+)?(?:e-?\d+)?", plain)[-1])


def test_each_chapter_has_short_problems():
    assert [int(path.name[:2]) for path in inventory.chapters()] == CHAPTERS


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_has_eight_problems_with_plain_titles(chapter):
    assert len(problems(chapter)) >= 8
    assert all(re.fullmatch(r"[A-Z][^$\n]+[^.]", title) for title in problems(chapter))
    assert "None" not in problems(chapter)


def test_a_problem_takes_about_a_dozen_lines():
    assert [write.__name__ for write in WRITERS if len(inspect.getsourcelines(write)[0]) > 15] == []


@each_problem
def test_the_answer_agrees_with_a_second_route(write):
    for problem in public(write)[:4]:
        allowed = problem.margin(problem.answer) / 100
        assert abs(problem.check() - problem.answer) <= allowed, problem.question


@each_problem
def test_every_version_is_complete_and_its_solution_ends_with_the_answer(write):
    versions = public(write)
    assert len({problem.answer for problem in versions}) >= 3
    for problem in versions:
        assert problem.mistakes
        assert problem.kind != "probability" or 0 < problem.answer < 1
        error = abs(last_number(problem.worked) - problem.answer)
        assert error <= problem.margin(problem.answer) / 5, problem.worked
    for text in [versions[0].question, versions[0].worked, *versions[0].mistakes]:
        assert not re.search(r"[\a\b\f\r\t\v]|np\.", text), "a string lacks its r, or shows a repr"
        pieces = markdown(text).split("$")
        assert len(pieces) % 2 == 1, text
        assert not re.search(r"[\\{}^_*]", "".join(pieces[::2])), text
        for tex in pieces[1::2]:
            assert tex == tex.strip() and tex.count("{") == tex.count("}"), tex
            assert not re.search(r"(?<!\\)%|[_^]\d[\d.]", tex), tex


def test_a_lecturer_never_gets_a_version_that_is_in_the_page():
    def few_versions(draw):
        n = draw.whole(2, 31)
        return Short(f"Double {n}.", 2 * n, f"{2 * n}", {"Not doubled.": n}, lambda: n + n, "count")

    def questions(seed):
        return {problem.question for problem in private_versions(few_versions, seed, 11)}

    in_the_page = {problem.question for problem in public_versions(few_versions)}
    assert len(in_the_page) == 12 and len(questions(0)) == 11
    assert not in_the_page & (questions(0) | questions(1))
    assert questions(0) == questions(0) != questions(1)
    with pytest.raises(ValueError, match="few_versions has too few versions"):
        private_versions(few_versions, 0, 19)


def test_a_probability_near_one_needs_its_digits_and_a_count_is_exact():
    def problem(answer, mistake, kind):
        return Short("", answer, "", {"A slip.": mistake}, float, kind)

    assert problem(0.9973, 0.997, "probability").is_fair()
    assert not problem(0.9973, 0.9972, "probability").is_fair()
    assert not problem(0.9973, 0.99, "number").is_fair()
    assert not problem(0.3, 0.7, "probability").is_fair()  # the opposite event has its own hint
    assert problem(300, 301, "count").is_fair()


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (f"{300.0} h, {0.1 + 0.2} and 0.90.", "300 h, 0.3 and 0.90."),
        (f"{2 / 3}, {-2 / 3} and {1 - 1e-4 / 3}", "0.6667, \N{MINUS SIGN}0.6667 and 0.99996667"),
        (f"8760 and ${1e5 / 3}$", "8,760 and $33{,}333$"),
        (f"{2e-5} and ${1e-6 / 3}$", r"$2 \times 10^{-5}$ and $3.333 \times 10^{-7}$"),
        ("the B10\n    life, $t_{0.1}$", "the B10 life, $t_{0.1}$"),
    ],
)
def test_numbers_are_shown_as_a_person_writes_them(written, shown):
    assert markdown(written) == shown


def test_a_long_formula_can_break_only_between_its_steps():
    html = as_html(r"$\Pr(N = 0) = e^{-(1 + 2)} = 0.04979 < 1$.")
    steps = [r"\Pr(N = 0)", "= e^{-(1 + 2)}", "= 0.04979 &lt; 1"]
    assert re.findall(r"\\\((.*?)\\\)", html) == steps


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("practice")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sheets, "CHAPTERS", [1])  # test_nbgrader.py writes them all
        sheets.write_practice(folder, seed=7)
    return folder


def test_a_sheet_has_no_solutions_and_its_solutions_print(folder):
    sheet, solutions = folder / "sheet01.md", folder / "sheet01-solutions.md"
    for write in problems(1).values():
        problem = private_versions(write, 7, 1)[0]
        for text, on_the_sheet in [(problem.question, True), (problem.worked, False)]:
            assert (markdown(text) in sheet.read_text("utf-8")) == on_the_sheet
            assert markdown(text) in solutions.read_text("utf-8")
    if printing.missing_programs():
        pytest.skip("printing needs pandoc and XeLaTeX")
    assert printing.write_pdf(solutions).read_bytes().startswith(b"%PDF")


def graded_as_in_moodle(question, response):
    """Return the fraction and feedback of the first answer whose interval holds the response."""
    for answer in question.findall("answer"):
        value, tolerance = answer.findtext("text"), float(answer.findtext("tolerance"))
        if value == "*" or abs(response - float(value)) <= tolerance:
            return answer.get("fraction"), answer.findtext("feedback[@format='html']/text")


def test_the_bank_has_what_moodle_reads_and_marks_as_the_page_does(folder):
    path = folder / "moodle" / "chapter01.xml"
    assert path.read_bytes().startswith(b"<?xml ")
    quiz = ElementTree.parse(path).getroot()
    kinds = ["category", *["numerical"] * sheets.IN_THE_BANK] * len(problems(1))
    assert quiz.tag == "quiz" and [q.get("type") for q in quiz.findall("question")] == kinds
    category = f"{moodle.TOP}/Chapter 01/1.01 Failing between two ages"
    assert quiz[0].findtext("category/text") == category
    names = [name.text for name in quiz.findall("question/name/text")]
    assert len(set(names)) == kinds.count("numerical")

    question = quiz[1]
    problem = private_versions(problems(1)["Failing between two ages"], 7, 2)[1]
    assert as_html(problem.question) in question.findtext("questiontext[@format='html']/text")
    assert as_html(problem.worked) in question.findtext("generalfeedback[@format='html']/text")
    assert graded_as_in_moodle(question, float(f"{problem.check():.3g}"))[0] == "100"
    assert graded_as_in_moodle(question, 1.02 * problem.answer)[0] == "0"
    for hint, value in (problem.mistakes | {OPPOSITE: 1 - problem.answer}).items():
        assert graded_as_in_moodle(question, value) == ("0", f"<p>{hint}</p>")
