"""Execute every chapter and build the site in _build/html, with warnings as errors.

Jupyter Book would run the notebooks one at a time. Here they run side by side, in a copy, so
that the committed outputs stay as they are for nbval to compare with.
"""

import shutil

from tools.run_notebooks import run_all
from tools.stored_build import ROOT, build

if __name__ == "__main__":
    source = ROOT / "_build" / "source"
    for stale in (source, ROOT / "_build" / "html", ROOT / "_build" / ".doctrees"):
        shutil.rmtree(stale, ignore_errors=True)
    shutil.copytree(ROOT / "book", source / "book")
    shutil.copy(ROOT / "_toc.yml", source)
    run_all(sorted(source.glob("book/*.ipynb")))
    print(f"The book is in {build(ROOT, source=source) / 'index.html'}")
