"""Write the chapters as notebooks for students: an empty cell for each solution, no outputs."""

import argparse
import re
from pathlib import Path
from typing import Any

import nbformat

from tools.inventory import BOOK, SOURCES

START = re.compile(r"^[:`]{3,}\{solution-start\}", re.MULTILINE)
END = re.compile(r"^[:`]{3,}\{solution-end\}\n[:`]{3,}", re.MULTILINE)


def without_solutions(cells: list[Any]) -> list[Any]:
    """Return the cells with each solution replaced by an empty cell, and the outputs cleared."""
    kept, inside = [], False
    for cell in cells:
        starts, ends = START.findall(cell.source), list(END.finditer(cell.source))
        if (
            "{solution}" in cell.source
            or len(starts) > (not inside and bool(START.match(cell.source)))
            or len(ends) > (inside or bool(starts))
            or (ends and cell.source[ends[0].end() :].strip())
        ):
            raise ValueError(
                "a solution must begin one cell with solution-start and end one with"
                f" solution-end, unlike: {cell.source[:200]!r}"
            )
        if starts:
            kept.append(nbformat.v4.new_code_cell(id=cell.id))
        elif not inside:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
            cell.source = _without_site_links(cell.source)
            kept.append(cell)
        inside = (inside or bool(starts)) and not ends
    if inside:
        raise ValueError("the last solution has no solution-end")
    return kept


def _without_site_links(text: str) -> str:
    """Turn citations and links to the appendices, which need the site, into plain text."""
    text = re.sub(r"\[([^\]]+)\]\([\w-]+\.md[^)]*\)", r"\1", text)
    return re.sub(r"\{cite(?::\w)?\}`(\w+)`", lambda match: SOURCES[match[1]], text)


def write(folder: Path) -> None:
    """Write every chapter into `folder`."""
    if folder.resolve() == BOOK:
        raise ValueError("that is the book's own folder: its solutions would be lost")
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(BOOK.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells = without_solutions(notebook.cells)
        nbformat.write(notebook, folder / path.name)
    print(f"The notebooks are in {folder}. To run them, install relialib and jupyterlab-myst.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    write(parser.parse_args().folder)
