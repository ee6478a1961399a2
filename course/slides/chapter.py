"""What a deck takes from the book. It is read from the stored notebooks, so nothing is run."""

import base64
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tools import equations, inventory


@dataclass(frozen=True)
class Figure:
    png: bytes
    alt: str
    notebook: Path


@dataclass(frozen=True)
class Chapter:
    title: str
    text: str  # the prose, code, captions and printed outputs
    figures: dict[str, Figure]
    equations: dict[str, str]  # the TeX, without a number


def read_chapter(path: Path, cells: list[dict]) -> Chapter:
    texts, figures = [], {}
    for cell in cells:
        outputs = cell.get("outputs", [])
        shown = [output.get("data", {}) for output in outputs]
        texts.append("".join(cell["source"]))
        texts += ["".join(output.get("text", "")) for output in outputs]
        texts += ["".join(data.get("text/plain", "")) for data in shown]
        myst = cell["metadata"].get("mystnb", {})
        images = ["".join(data["image/png"]) for data in shown if "image/png" in data]
        if "figure" in myst and images:
            alt = " ".join(myst["image"]["alt"].split())
            figures[myst["figure"]["name"]] = Figure(base64.b64decode(images[0]), alt, path)
            texts.append(myst["figure"]["caption"])
    text = "\n".join(texts)
    formulas = {
        # On one line, or pandoc takes a line that begins with a minus sign for an item of a list.
        label: " ".join(equations.TAG.sub("", match["body"]).split()).rstrip(".,")
        for match in equations.EQUATION.finditer(text)
        for label in re.findall(equations.LABEL, match["labels"])
    }
    return Chapter(re.findall(r"^# (.+)", text, re.MULTILINE)[0], text, figures, formulas)


@cache
def chapters() -> dict[int, Chapter]:
    return {
        int(path.name[:2]): read_chapter(path, cells)
        for path, cells in inventory.chapters().items()
    }


def stored_figures() -> dict[str, Figure]:
    return {k: v for chapter in chapters().values() for k, v in chapter.figures.items()}


@cache
def equation_numbers() -> dict[str, str]:
    return equations.numbers()
