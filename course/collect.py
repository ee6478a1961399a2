"""Copy the notebooks that students handed in to the places where nbgrader looks for them."""

import argparse
import re
import shutil
import sys
import tempfile
import zipfile
from collections import defaultdict
from pathlib import Path


def student_name(entry: Path) -> str:
    """Return "Ann-Lee" for `Ann Lee.ipynb`, or for Moodle's `Ann Lee_71_assignsubmission_file`."""
    # With anonymous marking, Moodle calls everyone Participant, so the number must stay.
    name = re.split(r"(?<!^Participant)_\d+_|_assignsubmission|\.ipynb$", entry.name)[0]
    return re.sub(r"[\s.,*?\[\]]+", "-", name).strip("-") or "unnamed"


def _notebooks(download: Path) -> dict[str, list[Path]]:
    """Map each student to the notebooks in the entries of the download that have their name."""
    found: dict[str, list[Path]] = defaultdict(list)
    for entry in sorted(download.iterdir()):
        if not entry.name.startswith((".", "__MACOSX")):
            found[student_name(entry)] += [
                path
                for path in (entry, *sorted(entry.rglob("*")))
                if path.suffix == ".ipynb" and "/." not in path.relative_to(download).as_posix()
            ]
    return found


def collect(course: Path, name: str, download: Path) -> tuple[list[str], list[str]]:
    """Return the students whose notebooks are now in place, and a line on each of the others.

    `download` is a zip file or a folder, with a notebook or a folder for each student.
    """
    if not (course / "release" / name / f"{name}.ipynb").is_file():
        raise ValueError(f"{course} has no release/{name}: give a course folder and a set's name")
    if zipfile.is_zipfile(download):
        with tempfile.TemporaryDirectory() as scratch, zipfile.ZipFile(download) as archive:
            archive.extractall(scratch)
            return collect(course, name, Path(scratch))
    if not download.is_dir():
        raise ValueError(f"{download} is neither a zip file nor a folder")
    if not any((found := _notebooks(download)).values()):
        raise ValueError("the download has no notebook (.ipynb file)")
    placed, others = [], []
    for student, paths in found.items():
        target = course / "submitted" / student / name / f"{name}.ipynb"
        if len(paths) != 1:
            files = "".join(f"\n  {path.relative_to(download)}" for path in paths)
            others.append(f"{student}: expected one notebook, but found {len(paths)}.{files}")
        elif target.exists() and target.read_bytes() != paths[0].read_bytes():
            others.append(f"{student}: {target} is a different notebook. Remove it to replace it.")
        else:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(paths[0], target)
            placed.append(student)
    return placed, others


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m course.collect", description=__doc__)
    parser.add_argument("course", type=Path, help="the course folder")
    parser.add_argument("set", help="such as set05")
    parser.add_argument("download", type=Path, help="a zip file or a folder")
    options = parser.parse_args()
    try:
        placed, others = collect(options.course, options.set, options.download)
    except (ValueError, zipfile.BadZipFile) as error:
        parser.error(str(error))
    print(f"Notebooks ready to mark: {len(placed)}.")
    if others:
        sys.exit("\n".join(["These were not copied:", *others]))
