"""From the download of a class's notebooks to nbgrader's folders."""

import zipfile

import pytest

from course.collect import collect


@pytest.fixture
def course(tmp_path):
    (tmp_path / "release" / "set05").mkdir(parents=True)
    (tmp_path / "release" / "set05" / "set05.ipynb").touch()
    return tmp_path


def zipped(folder, files):
    with zipfile.ZipFile(folder / "download.zip", "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return folder / "download.zip"


def submitted(course):
    paths = course.glob("submitted/*/set05/set05.ipynb")
    return {path.parts[-3]: path.read_text() for path in paths}


def test_each_notebook_is_placed_under_its_student_s_name(course):
    files = {
        "Ann Lee_71_assignsubmission_file/set05 (1).ipynb": "a",
        "Ann Lee_71_assignsubmission_file/.ipynb_checkpoints/set05-checkpoint.ipynb": "old",
        "Ann Lee_71_assignsubmission_onlinetext/onlinetext.html": "",
        "Bo Ek_72_assignsubmission_file_work.ipynb": "b",
        "s_1234.ipynb": "c",
        "Participant_73_assignsubmission_file/set05.ipynb": "d",
        "__MACOSX/._s_1234.ipynb": "",
    }
    assert collect(course, "set05", zipped(course, files))[1] == []
    assert submitted(course) == {"Ann-Lee": "a", "Bo-Ek": "b", "s_1234": "c", "Participant_73": "d"}


def test_a_doubtful_submission_is_reported_and_nothing_is_overwritten(course):
    collect(course, "set05", zipped(course, {"same.ipynb": "1", "changed.ipynb": "1"}))
    files = {"same.ipynb": "1", "changed.ipynb": "2", "none/set05.pdf": "", "late.ipynb": "3"}
    files |= {"twin_1_file/set05.ipynb": "4", "twin_2_file/set05.ipynb": "5"}
    placed, others = collect(course, "set05", zipped(course, files))
    assert placed == ["late", "same"]
    assert [line.partition(":")[0] for line in others] == ["changed", "none", "twin"]
    assert submitted(course) == {"same": "1", "changed": "1", "late": "3"}


def test_bad_arguments_are_refused(course):
    with pytest.raises(ValueError, match="no release/set5"):
        collect(course, "set5", zipped(course, {"a.ipynb": ""}))
    with pytest.raises(ValueError, match="neither a zip file nor a folder"):
        collect(course, "set05", course / "missing.zip")
    with pytest.raises(ValueError, match="no notebook"):
        collect(course, "set05", zipped(course, {"a.pdf": ""}))
