"""Nothing is used before it is taught.

A lesson teaches the library names in its visible code, and the terms that it sets in bold or in a
heading. The background appendix, which every reader may consult, counts as Chapter 0.
"""

import functools
import inspect
import re
from collections import defaultdict

import pytest
import scipy.stats

import relialib as rl
from course import exams
from course.build import CHAPTERS, problem_set
from course.practice.short import problems, public_versions
from tools import chapter_map, inventory

INSTRUCTORS = (inventory.BOOK / "instructors.md").read_text(encoding="utf-8")
NEEDS = {number: needs for number, (_, needs) in chapter_map.prerequisites().items()}
PLANS = {
    section.partition("\n")[0]: section
    for section in INSTRUCTORS.split("\n## ")
    if "| Week | Chapter |" in section
}
HIDDEN = {"hide-cell", "hide-input", "remove-cell", "remove-input"}
# Everyday words, to which one chapter also gives a narrow meaning: the power of a test, say.
EVERYDAY = {"cycle", "order", "outage", "overhaul", "pivot", "power", "risk"}

CLASSES = [found for name in rl.__all__ if inspect.isclass(found := getattr(rl, name))]
METHODS = {name for found in CLASSES for name in dir(found)} - set(dir(scipy.stats.norm()))


def library_names(code):
    """Return the library's functions, classes and methods in `code`. SciPy's methods are free."""
    functions = {f"rl.{name}" for name in re.findall(r"\brl\.(\w+)", code)}
    return functions | {f".{name}" for name in re.findall(r"\.(\w+)", code) if name in METHODS}


def words(text):
    """Return text in a form in which case, punctuation and plurals do not matter."""
    found = re.findall(r"[^\W_]+", text.lower())
    return f" {' '.join(re.sub(r'(?<![su])s$', '', word) for word in found)} "


def lesson(cells):
    """Return the prose and the visible code that come before the exercises."""
    prose, code = [], []
    for cell in cells:
        text, exercises, _ = "".join(cell["source"]).partition("## Exercises")
        if cell["cell_type"] == "markdown":
            prose.append(text)
        elif HIDDEN.isdisjoint(cell["metadata"].get("tags", [])):
            code.append(text)
        if exercises:
            break
    return "\n\n".join(prose), "\n".join(code)


@functools.cache
def lessons():
    background = inventory.notebooks()[inventory.BOOK / "background.ipynb"]
    chapters = {int(path.name[:2]): cells for path, cells in inventory.chapters().items()}
    return {number: lesson(cells) for number, cells in ({0: background} | chapters).items()}


@functools.cache
def teachers():
    """Map each library name, and each term, to the chapters that teach it."""
    names, explained = defaultdict(set), {0: words(lessons()[0][0])}
    terms = set()
    for number, (prose, code) in lessons().items():
        for name in library_names(code):
            names[name].add(number)
        bold = re.findall(r"\*\*([^*]+)\*\*", prose)
        headings = re.findall(r"^#+ (.+)", prose, re.MULTILINE)
        terms.update(map(words, bold))
        explained.setdefault(number, "|".join(map(words, bold + headings)))
    terms -= set(map(words, EVERYDAY))
    return names, {term: {n for n, text in explained.items() if term in text} for term in terms}


def with_prerequisites(*chapters):
    return {0, *chapters}.union(*(with_prerequisites(*NEEDS[number]) for number in chapters))


def with_background(chapter):
    """Add the chapters that only one section needs, from the last column of the table."""
    background = re.search(rf"^\| \[{chapter} .*\|(.*)\|$", INSTRUCTORS, re.MULTILINE)[1]
    return with_prerequisites(chapter, *map(int, re.findall(r"\d+", background)))


def untaught(known, prose="", code=""):
    """Map what is used, but taught in none of the `known` chapters, to the chapters that do."""
    names, terms = teachers()
    text = words(prose)
    used = {name: names.get(name, set()) for name in library_names(code)}
    used |= {term.strip(): chapters for term, chapters in terms.items() if term in text}
    return {what: sorted(chapters) for what, chapters in used.items() if not chapters & known}


def weeks(plan):
    """Return the chapters of each week, what students must master, and the work that is set."""
    rows = re.findall(r"^\| \d+ \| ([\d, ]+) \|(.*)\|(.*)\|$", PLANS[plan], re.MULTILINE)
    return [({*map(int, chapters.split(","))}, skills, work) for chapters, skills, work in rows]


def test_a_name_or_a_term_from_a_later_chapter_is_found():
    prose = "Find the Minimal cut-sets, and the hazard of one cycle."
    code = "rl.MarkovModel.from_transitions(rates).availability(); rl.nowhere(x.mean())"
    found = untaught(with_prerequisites(5), prose, code)
    assert set(found) == {"minimal cut set", ".from_transitions", "rl.nowhere"}
    assert found[".from_transitions"][0] == 7 and found["minimal cut set"][0] == 12
    assert untaught(with_prerequisites(7, 12), prose, code) == {"rl.nowhere": []}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_set_uses_only_its_chapter_and_the_prerequisites(chapter):
    for problem in problem_set(chapter, seed=1)[1]:
        texts = [problem.title, problem.statement, problem.question, problem.worked, *problem.guide]
        texts += [text for answer in problem.answers for text in (answer.meaning, *answer.mistakes)]
        found = untaught(with_prerequisites(chapter), " and ".join(texts), problem.solution)
        assert found == {}, problem.title


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_short_problem_uses_only_what_its_chapter_needs(chapter):
    for title, write in problems(chapter).items():
        short = public_versions(write)[0]
        text = " and ".join([title, short.question, short.worked, *short.mistakes])
        assert untaught(with_background(chapter), text) == {}, title


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_lesson_links_to_any_term_that_its_prerequisites_do_not_teach(chapter):
    prose = lessons()[chapter][0]
    linked = {int(number) for number in re.findall(r"\]\((?:#eq-)?(\d+)-", prose)}
    found = untaught(with_background(chapter) | linked, prose)
    # A single word, such as "history", is too often used in its everyday sense.
    assert {term: chapters for term, chapters in found.items() if " " in term} == {}


@pytest.mark.parametrize("plan", PLANS)
def test_a_week_asks_only_for_what_has_been_taught(plan):
    known = {0}
    assert len(weeks(plan)) >= 4
    for chapters, skills, work in weeks(plan):
        known |= chapters
        assert {*map(int, re.findall(r"Problem set (\d+)", work))} <= known
        projects = [
            INSTRUCTORS.split(f"### Project {number}")[1].split("\n#")[0]
            for number in re.findall(r"Project (\d)", work)
        ]
        assert untaught(known, " and ".join([skills, *projects])) == {}, skills


def chapters_of_the_plan(exam):
    title = re.sub("-(resit|sample)$", "", exam).replace("-", " ")
    [plan] = [plan for plan, text in PLANS.items() if f"*{title}*" in " ".join(text.split())]
    return set().union(*(chapters for chapters, _, _ in weeks(plan)))


@pytest.mark.parametrize("exam", exams.EXAMS)
def test_a_question_uses_only_its_chapters_and_these_are_in_the_plan(exam):
    for question in exams.questions(exam, seed=1):
        known = with_prerequisites(*question.chapters)
        assert known - {0} <= chapters_of_the_plan(exam)
        texts = [question.situation, *(part.task for part in question.parts)]
        texts += [step for part in question.parts for _, step in part.steps]
        assert untaught(known, " and ".join(texts)) == {}, question.situation


@pytest.mark.parametrize("exam", exams.EXAMS)
def test_an_exam_examines_every_week_of_its_plan(exam):
    examined = {number for question in exams.questions(exam, 1) for number in question.chapters}
    assert examined == chapters_of_the_plan(exam)
