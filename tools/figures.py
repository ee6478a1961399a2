"""Write every figure of the book under its number, as SVG and PNG, for slides."""

import argparse
import contextlib
import io
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from matplotlib.figure import Figure

from tools import inventory


def drawings(path: Path) -> Generator[tuple[dict[str, str], Figure], None, None]:
    """Run a chapter, and yield each figure's name and caption with the figure itself."""
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")

    def still(draw: Callable[..., object], values: Sequence[float], **options: Any) -> None:
        start = options.get("start")
        value, ax = values[0] if start is None else start, plt.subplots()[1]
        draw(ax, value)
        ax.set_title(f"{options['label']} = {value:g}", loc="right")

    namespace: dict[str, Any] = {"display": print}
    with (
        mock.patch("relialib.plot.slider", still),
        plt.rc_context(),
        mock.patch.object(plt, "show"),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        for cell in inventory.notebooks()[path]:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), namespace)
            if figure := cell["metadata"].get("mystnb", {}).get("figure"):
                drawing = plt.figure(plt.get_fignums()[-1])
                # Saving gives a figure that has no layout the default one, for its next save.
                with plt.rc_context({"figure.constrained_layout.use": False}):
                    try:
                        yield figure, drawing
                    finally:  # the caller may stop here
                        plt.close("all")
            plt.close("all")


def write_chapter(folder: Path, path: Path) -> list[str]:
    """Save a chapter's figures; return a line for each, with its caption."""
    captions: list[str] = []
    for figure, drawing in drawings(path):
        number = f"{inventory.prefix(path)}.{len(captions) + 1}"
        for kind in ("svg", "png"):
            drawing.savefig(folder / f"{number}.{kind}", dpi=250)
        captions.append(f"Figure {number}. {' '.join(figure['caption'].split())}")
    return captions


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(2) as pool:
        lines = sum(pool.map(partial(write_chapter, folder), inventory.notebooks()), [])
    (folder / "captions.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"{len(lines)} figures and their captions are in {folder}")
