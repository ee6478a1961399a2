"""Draw the book's figures again in the shape of a slide, and measure the size of their text."""

import hashlib
import io
import textwrap
from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image, ImageOps, PngImagePlugin

from course.slides.chapter import stored_figures
from tools.figures import drawings

# In inches and points, on a slide that is 13.33 inches wide.
WIDTH, HEIGHT_ALONE, HEIGHT_BELOW_TEXT = 12.1, 5.65, 4.95
SMALLEST_TEXT = 14
GREATEST_ENLARGEMENT = 2.4  # a small diagram's text stays no larger than the slide's
DPI = 300


class PanelError(ValueError):
    """A figure lacks a panel that a slide asks for."""


@dataclass(frozen=True)
class View:
    """A figure of the book as one slide shows it."""

    label: str
    room: float  # the height that the slide leaves for it
    panels: tuple[int, ...] = ()  # counted from 1; none means all
    height: float | None = None  # to draw it at, before it is enlarged

    @property
    def file_name(self) -> str:
        """Return a name that changes with the book's figure, the view or the code of this file."""
        content = stored_figures()[self.label].png + Path(__file__).read_bytes()
        return f"{self.label}-{hashlib.sha256(content + repr(self).encode()).hexdigest()[:8]}.png"


def keep_panels(figure: Figure, view: View) -> None:
    """Put the view's panels side by side, and hide the others."""
    axes, panels = figure.axes, view.panels
    if max(panels) > len(axes):
        raise PanelError(f"{view.label} has no panel {max(panels)}: it has {len(axes)}")
    grid = figure.add_gridspec(1, len(panels))
    kept = [axes[number - 1] for number in panels]
    for column, ax in enumerate(kept):
        # Of the panels that share an axis, only the outer one has its labels.
        for axis, shared in (
            (ax.xaxis, ax.get_shared_x_axes()),
            (ax.yaxis, ax.get_shared_y_axes()),
        ):
            if axis is ax.xaxis or column == 0:
                axis.set_tick_params(label1On=True)
                others = (
                    getattr(a, f"get_{axis.axis_name}label")() for a in shared.get_siblings(ax)
                )
                axis.set_label_text(axis.get_label_text() or max(others))
        ax.set_subplotspec(grid[column])
    for ax in set(axes) - set(kept):
        ax.set_visible(False)
        ax.set_subplotspec(grid[0])
    if len(kept) == 1 and (legend := kept[0].get_legend()):  # there is now room beside the panel
        labels, title = [text.get_text() for text in legend.texts], legend.get_title().get_text()
        handles = [handle for handle in legend.legend_handles if handle]
        kept[0].legend(handles, labels, title=title, loc="center left", bbox_to_anchor=(1, 0.5))


def reshape(figure: Figure, view: View) -> None:
    """Make a graph low enough to fill the slide's width. A diagram keeps its shape."""
    if view.panels:
        keep_panels(figure, view)
    axes = [ax for ax in figure.axes if ax.get_visible()]
    width, height = figure.get_size_inches()
    if all(ax.axison for ax in axes):
        height = min(height, width * view.room / WIDTH)
    figure.set_size_inches(width, view.height or height)
    figure.draw_without_rendering()
    for ax in axes:
        if ax.yaxis.label.get_window_extent().height > 1.1 * ax.bbox.height:
            words = ax.get_ylabel()
            if "$" not in words and "\n" not in words:
                ax.yaxis.label.set_text(textwrap.fill(words, int(0.7 * len(words))))


def smallest_text(figure: Figure) -> float:
    parts = [*(ax for ax in figure.axes if ax.get_visible()), *figure.legends, *figure.texts]
    texts = [text for part in parts for text in part.findobj(Text)]
    return min(
        float(text.get_fontsize()) for text in texts if text.get_visible() and text.get_text()
    )


def write_view(figure: Figure, view: View, path: Path) -> None:
    """Write a PNG that has the shape of the room, and records the size of its smallest text."""
    reshape(figure, view)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=DPI, bbox_inches="tight")
    image = Image.open(png).convert("RGB")
    image = ImageOps.expand(image.crop(ImageOps.invert(image).getbbox()), 6, fill="white")
    scale = min(WIDTH * DPI / image.width, view.room * DPI / image.height, GREATEST_ENLARGEMENT)
    page = Image.new("RGB", (round(WIDTH * DPI / scale), round(view.room * DPI / scale)), "white")
    page.paste(image, ((page.width - image.width) // 2, (page.height - image.height) // 3))
    record = PngImagePlugin.PngInfo()
    record.add_text("points", f"{smallest_text(figure) * scale:.1f}")
    page.save(path, pnginfo=record)


def text_size(path: Path) -> float:
    """Return the size on the slide of the smallest text in a figure that `write_view` wrote."""
    with Image.open(path) as image:
        return float(image.info["points"])


def write_views(views: Iterable[View], folder: Path) -> None:
    """Write the views that the folder lacks. This runs each chapter up to the last one needed."""
    folder.mkdir(parents=True, exist_ok=True)
    missing = [view for view in dict.fromkeys(views) if not (folder / view.file_name).exists()]
    while missing:  # a view changes its figure, so a second view of it needs another run
        notebook = stored_figures()[missing[0].label].notebook
        wanted = {v.label: v for v in missing if stored_figures()[v.label].notebook == notebook}
        missing = [view for view in missing if view not in wanted.values()]
        with closing(drawings(notebook)) as figures:
            while wanted:
                details, figure = next(figures)
                if view := wanted.pop(details["name"], None):
                    write_view(figure, view, folder / view.file_name)
