"""A slider over frames drawn in advance, which needs neither a kernel nor a network."""

import json
from base64 import b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from io import BytesIO
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

_SHOW_FRAME = (
    "const box = this.closest('.relialib-slider');"
    "const [text, png] = JSON.parse(box.dataset.frames)[this.value];"
    "box.querySelector('img').src = 'data:image/png;base64,' + png;"
    "box.querySelector('output').textContent = text;"
    "this.setAttribute('aria-valuetext', text);"
)
# The site's theme turns the page on an arrow key; here the key belongs to the slider.
_KEEP_ARROWS = "if (event.key.startsWith('Arrow')) event.stopPropagation();"


@dataclass(frozen=True, repr=False)
class Slider:
    """Frames with a range input in HTML, and the starting frame as a still elsewhere."""

    label: str
    alt: str
    frames: tuple[tuple[str, str], ...]  # the value as text, and a PNG in base64
    start: int

    def __repr__(self) -> str:
        return f"<Slider over {len(self.frames)} values of {self.label}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        text, png = self.frames[self.start]
        html = (
            f'<div class="relialib-slider" data-frames="{escape(json.dumps(self.frames))}">'
            f'<img src="data:image/png;base64,{png}" alt="{escape(self.alt)}"'
            ' style="max-width: 100%">'
            '<label style="display: flex; flex-wrap: wrap; gap: 0.8em; justify-content: center">'
            f'{escape(self.label)} <input type="range" min="0" max="{len(self.frames) - 1}"'
            f' value="{self.start}" aria-valuetext="{escape(text)}" autocomplete="off"'
            f' oninput="{_SHOW_FRAME}" onkeydown="{_KEEP_ARROWS}" style="width: 45%">'
            f'<output style="min-width: 4em">{escape(text)}</output></label></div>'
        )
        return {"text/html": html, "image/png": png}


def slider(
    draw: Callable[[Axes, Any], object],
    values: Sequence[float],
    *,
    label: str,
    alt: str,
    start: float | None = None,
) -> Slider:
    """Call ``draw(ax, value)`` for each of `values`, and show the frames under a slider.

    `label` names the parameter in plain text and `alt` describes the picture. The slider
    starts at the value `start`, or the first; that frame is the still in print. Fix the axis
    limits in `draw`, so that the curve moves and the axes do not.
    """
    values = list(values)
    if not values:
        raise ValueError("values is empty: a slider needs at least one frame")
    if start is not None and start not in values:
        raise ValueError(f"start must be one of values, not {start}")
    figure = Figure()
    ax = figure.subplots()
    frames = []
    for value in values:
        ax.clear()
        draw(ax, value)
        ax.set_title(f"{label} = {value:g}", loc="right")
        png = BytesIO()
        figure.savefig(png, format="png")
        figure.set_layout_engine("none")  # keep the first frame's layout: steadier and quicker
        frames.append((f"{value:g}", b64encode(png.getvalue()).decode()))
    return Slider(label, alt, tuple(frames), 0 if start is None else values.index(start))
