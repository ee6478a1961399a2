"""Build the book as a PDF from the outputs stored in its notebooks, and check that it fits."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from tools.stored_build import ROOT, build

NAME = "repairable-systems"
INSTALL_TEX = """\
The PDF needs XeLaTeX and latexmk, and {missing} cannot be found.
On Debian or Ubuntu:
  sudo apt-get install texlive-xetex texlive-latex-extra texlive-fonts-recommended \\
      latexmk fonts-freefont-otf fonts-lmodern tex-gyre
Elsewhere, install a full TeX Live or MacTeX."""
SLACK = 5  # points by which a line may pass the margin unnoticed


def missing_tex() -> list[str]:
    """Name the programs or, if those are there, the TeX files that are lacking."""
    programs = [name for name in ("xelatex", "latexmk", "kpsewhich") if not shutil.which(name)]
    return programs or [
        name
        for name in ("fncychap.sty", "tabulary.sty", "FreeSerif.otf", "lmmono10-regular.otf")
        if subprocess.run(["kpsewhich", name], capture_output=True).returncode
    ]


def faults(log: str) -> list[str]:
    """Return what TeX's log says has run off the page, or is missing from it."""
    # A page that is too tall is reported from \output. Other tall boxes are only trials, made
    # while a framed note looks for a place to split.
    pattern = r"^Overfull \\[hv]box \(([\d.]+)pt too (?:wide|high.*\\output).*\n.*"
    overfull = re.finditer(pattern, log, re.MULTILINE)
    missing = re.findall(r"^Missing character.*|^LaTeX Warning: .* undefined.*", log, re.MULTILINE)
    return [match[0] for match in overfull if float(match[1]) > SLACK] + missing


def make_pdf() -> Path:
    if missing := missing_tex():
        sys.exit(INSTALL_TEX.format(missing=", ".join(missing)))
    folder = build(ROOT, "latex")
    command = ["latexmk", "-pdf", "-silent", "-halt-on-error", f"{NAME}.tex"]
    if subprocess.run(command, cwd=folder, capture_output=True).returncode:
        sys.exit(f"XeLaTeX failed: see {folder / NAME}.log")
    if found := faults((folder / f"{NAME}.log").read_text(errors="replace")):
        sys.exit("\n".join([f"{folder / NAME}.pdf was written, but has faults:", *found]))
    return Path(shutil.copy(folder / f"{NAME}.pdf", folder.parent))


if __name__ == "__main__":
    print(f"The book is in {make_pdf()}")
