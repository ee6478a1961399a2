"""Bytecode for the page's Python, which spares each reader the compiling of SciPy and the rest.

Only that Python can write it, so Pyodide is run here, in Deno. The results are cached.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from live.cache import FetchError, cache_folder, digest, keep
from live.pins import PACKAGES, PINS

HERE = Path(__file__).parent
STEPS = ("compile.js", "kernel/compiling.py", "kernel/deferred.py")
RECIPE = b"".join((HERE / name).read_bytes() for name in STEPS)


def deno() -> str | None:
    return shutil.which("deno", path=Path(sys.executable).parent) or shutil.which("deno")


def compile_all(sources: dict[str, Path], runtime: Path, kernel: Path) -> dict[str, Path]:
    """Return an archive of bytecode for each of `sources`: the wheels, and "stdlib".

    That of the standard library holds its sources too, and takes the place of Pyodide's.
    """
    edition = digest(RECIPE + json.dumps(PINS).encode())[:12]
    folder = cache_folder() / f"bytecode-{edition}"
    archives = {
        name: folder / f"{name}-{digest(path.read_bytes())[:12]}.zip"
        for name, path in sources.items()
    }
    if wanted := [name for name, archive in archives.items() if not archive.exists()]:
        with tempfile.TemporaryDirectory() as scratch:
            _run_pyodide(sources, wanted, runtime, kernel, Path(scratch))
            for name in wanted:
                keep(archives[name], Path(scratch, name).read_bytes())
    return archives


def _run_pyodide(
    sources: dict[str, Path], wanted: list[str], runtime: Path, kernel: Path, output: Path
) -> None:
    jobs = [
        {
            "source": str(sources[name]),
            "target": str(output / name),
            "isStdlib": name == "stdlib",
            "whole": name == "relialib",
        }
        for name in wanted
    ]
    order = {
        "runtime": str(runtime.resolve()),
        "kernel": str(kernel),
        "packages": {name: pin | {"path": str(sources[name])} for name, pin in PACKAGES.items()},
        "jobs": jobs,
        "rehearse": wanted != ["relialib"],
    }
    command = [str(deno()), "run", "--no-config", "--no-prompt", "--allow-read", "--allow-env"]
    command += ["--allow-sys", f"--allow-write={output}", str(HERE / "compile.js")]
    environment = os.environ | {"DENO_NO_UPDATE_CHECK": "1", "NO_COLOR": "1"}
    done = subprocess.run(
        [*command, json.dumps(order)], capture_output=True, text=True, env=environment
    )
    if done.returncode:
        raise FetchError(f"Pyodide could not compile the packages:\n{done.stderr[-2000:]}")
