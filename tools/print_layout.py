"""Sphinx extension that gives the PDF its preface, parts and lettered appendices.

Left alone, Sphinx drops the preface's title and makes a numbered chapter of each of its sections.
"""

from pathlib import Path

import yaml
from docutils import nodes
from sphinx.application import Sphinx


def _tex(source: str) -> nodes.raw:
    return nodes.raw("", source, format="latex")


def _lay_out(app: Sphinx, book: nodes.document, docname: str) -> None:
    if app.builder.name != "latex":
        return
    preface = next(book.findall(nodes.section))
    parts = [node for node in book.findall(nodes.compound) if "toctree-wrapper" in node["classes"]]
    toc = yaml.safe_load((Path(app.srcdir) / "_toc.yml").read_text(encoding="utf-8"))
    for part, entry in zip(parts, toc["parts"], strict=True):
        opening = rf"\part{{{entry['caption']}}}"
        part.insert(0, _tex(opening if "numbered" in entry else rf"\appendix{opening}"))

    title = preface[0].astext()
    preface.insert(1, _tex(rf"\chapter*{{{title}}}\addcontentsline{{toc}}{{chapter}}{{{title}}}"))
    for section in [child for child in preface.children if isinstance(child, nodes.section)]:
        heading, *body = section.children
        section.replace_self([nodes.rubric("", heading.astext()), *body])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-resolved", _lay_out)
    return {"parallel_read_safe": True}
