"""The exams. Each question checks its own solution against the library as it is written."""

import re

import pytest

from course import exams, printing
from course.formula_sheet import FORMULAS, formula_sheet


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exams")
    exams.write_exams(folder, seed=5)
    return folder


@pytest.mark.parametrize("name", exams.EXAMS)
def test_an_exam_agrees_with_the_library_and_changes_with_the_seed(name):
    assert len({exams.paper(name, seed, solutions=True) for seed in range(6)}) == 6


@pytest.mark.parametrize("name", exams.EXAMS)
def test_each_step_has_its_marks_and_only_the_solutions_show_it(name, folder):
    paper, solved = ((folder / f"{name}{end}.md").read_text("utf-8") for end in ("", "-solutions"))
    parts = [int(marks) for marks in re.findall(r"\[(\d+)\smarks\]", paper)]
    steps = [re.findall(r"\*\*\[(\d+)\]", part) for part in re.split(r"\smarks\]", solved)[1:]]
    assert sum(parts) == 100 and "100 marks" in paper
    assert [sum(map(int, marks)) for marks in steps] == parts
    assert all(len(marks) > 1 and set(marks) <= set("123") for marks in steps)
    assert not re.search(r"^- |!\[", paper, re.MULTILINE)


@pytest.mark.parametrize("name", exams.EXAMS)
def test_a_part_that_asks_for_a_drawing_has_one(name, folder):
    solved = (folder / f"{name}-solutions.md").read_text("utf-8")
    for part in re.split(r"\*\*\(\w\)\*\*", solved)[1:]:
        asks = re.search(r"\b(draw|sketch)\b", part.partition("\n")[0], re.IGNORECASE)
        images = re.findall(r"!\[.*\]\((.*)\)", part)
        assert len(images) == bool(asks)
        assert all((folder / image).stat().st_size > 5000 for image in images)


def test_the_resit_has_the_same_structure_but_other_questions():
    names = ("balanced-course", "balanced-course-resit")
    first, resit = (
        [(question.chapters, [part.marks for part in question.parts]) for question in asked]
        for asked in (exams.questions(name, seed=5) for name in names)
    )
    assert first == resit
    asked = [write for name in (*names, "balanced-course-sample") for write in exams.EXAMS[name]]
    assert len(set(asked)) == len(asked)


def test_a_paper_ends_with_the_formulas_of_its_own_chapters(folder):
    data, system = (
        (folder / f"{name}.md").read_text("utf-8").partition("## Formulas")[2]
        for name in ("data-and-maintenance", "system-reliability")
    )
    assert r"\sqrt{12\,r}" in data and "Laplace" not in system
    assert "backorders" in system and "backorders" not in data


@pytest.mark.skipif(bool(printing.missing_programs()), reason="needs pandoc and XeLaTeX")
def test_the_solutions_print(folder):
    page = folder / "all.md"  # one run of XeLaTeX for all the exams
    texts = [path.read_text("utf-8") for path in sorted(folder.glob("*-solutions.md"))]
    texts.append(formula_sheet(set(FORMULAS)))
    page.write_text("\n".join(texts), encoding="utf-8")
    pdf = printing.write_pdf(page).read_bytes()
    assert pdf.startswith(b"%PDF") and pdf.count(b"/Image") >= "".join(texts).count("![") > 0


def test_without_pandoc_the_lecturer_is_told_what_to_install(folder, monkeypatch):
    monkeypatch.setenv("PATH", str(folder))
    with pytest.raises(printing.PrintingError, match="(?s)pandoc and xelatex cannot.*apt-get"):
        printing.write_pdfs(folder)
