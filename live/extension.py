"""Sphinx extension that gives each chapter of the site its button to edit and run.

The environment variable RELIALIB_RUNTIME names a folder with Pyodide, to copy into the site.
"""

import json
import math
import os
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from live import assets, chapter
from live.cache import FetchError, digest
from live.imports import import_statements, packages_for

FOLDER = "_static/live"
ANY_NOTEBOOK = "open-a-notebook"  # the page that runs a notebook of the reader's
USUAL_IMPORTS = ["import numpy as np", "import relialib as rl", "import matplotlib.pyplot as plt"]
USUAL_IMPORTS += ["import pandas as pd"]
FIRST_USES = {  # of a package, which are slow, and so are made while the reader reads
    "matplotlib": "import matplotlib.figure\n"
    "matplotlib.figure.Figure().add_subplot().figure.savefig('/dev/null', format='png')",
    "pandas": "import pandas\npandas.DataFrame([0.5]).to_html()",
    "scipy": "import scipy.sparse.csgraph\n"
    "scipy.linalg.solve([[2, 1], [1, 2]], [1, 1]), scipy.integrate.quad(abs, 0, 1)\n"
    "scipy.optimize.brentq(float, -1, 2)",
}
LAUNCHER = """
<div class="live-launcher" data-folder="{folder}/" data-chapter="{chapter}"
  data-script="{main}">
<button type="button">{invitation}</button>
<span role="status">Python runs in this page, with nothing to install.
It downloads {megabytes} MB{origin}.</span>
</div>
<style>{style}</style>
<script>{script}</script>
"""


def _install(app: Sphinx) -> None:
    if app.builder.name != "html":
        return
    runtime = os.environ.get("RELIALIB_RUNTIME")
    try:
        assets.install(Path(app.outdir, FOLDER), Path(runtime).expanduser() if runtime else None)
    except FetchError as error:
        # Jupyter Book would bury an exception under two tracebacks.
        raise SystemExit(f"The site cannot be built: {error}") from None
    Path(app.outdir, ".nojekyll").touch()  # or GitHub Pages leaves out _static and _images
    app.connect("doctree-resolved", _name_cells)
    app.connect("html-page-context", _add_launcher)


def _notebook(app: Sphinx, docname: str) -> dict[str, Any] | None:
    path = Path(app.env.doc2path(docname))
    return chapter.read(path) if path.suffix == ".ipynb" else None


def _name_cells(app: Sphinx, page: nodes.document, docname: str) -> None:
    if notebook := _notebook(app, docname):
        ids = [cell["id"] for cell in notebook["cells"] if not chapter.is_work(cell)]
        for node in page.findall(nodes.container):
            if node.get("nb_element") == "cell_code":
                node["classes"].append(f"live-id-{ids[node['cell_index']]}")


def _add_launcher(app: Sphinx, docname: str, _: str, context: dict[str, Any], page: Any) -> None:
    stem = Path(docname).name
    if page is not None and (notebook := _notebook(app, docname)):
        sources = [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]
        main, invitation = "main.js", "Edit and run this chapter"
    elif stem == ANY_NOTEBOOK:
        notebook, sources = None, USUAL_IMPORTS
        main, invitation = "any-notebook.js", "Start Python"
    else:
        return
    folder = Path(app.outdir, FOLDER)
    site = json.loads((folder / "site.json").read_text(encoding="utf-8"))
    packages = packages_for(sources, site["packages"])
    files = [*site["core"].values(), *(site["packages"][name] for name in packages)]
    scripts = [*folder.glob("*.js"), *folder.glob("*.css")]
    size = sum(pin["bytes"] for pin in files) + sum(path.stat().st_size for path in scripts)

    imports = import_statements(sources) + [FIRST_USES[p] for p in packages if p in FIRST_USES]
    text = json.dumps(
        {"name": stem, "packages": packages, "imports": imports, "notebook": notebook}
    )
    name = f"{stem}.{digest(text.encode())[:12]}.json"  # a page never gets another edition's cells
    (folder / name).write_text(text, encoding="utf-8")
    launcher = LAUNCHER.format(
        folder=escape(context["pathto"](FOLDER, 1)),
        chapter=escape(name),
        main=main,
        invitation=invitation,
        megabytes=math.ceil(size / 1e6),
        origin=" from this site"
        if (folder / "pyodide").exists()
        else ", mostly from Pyodide's CDN",
        style=(assets.STATIC / "launch.css").read_text(encoding="utf-8"),
        script=(assets.STATIC / "launch.js").read_text(encoding="utf-8"),
    )
    context["body"] = context["body"].replace("</h1>", f"</h1>{launcher}", 1)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", _install)
    return {"parallel_read_safe": True}
