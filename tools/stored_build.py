"""Build the book from the outputs stored in its notebooks, without running them again."""

import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent


def build(output: Path, builder: str = "html", source: Path = ROOT) -> Path:
    """Build into ``output/_build/<builder>`` with warnings as errors, and return that folder."""
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    # These paths count from the configuration file, and the copy is elsewhere.
    config["sphinx"]["local_extensions"] = dict.fromkeys(
        config["sphinx"]["local_extensions"], str(ROOT)
    )
    with tempfile.TemporaryDirectory() as scratch:
        settings = Path(scratch) / "_config.yml"
        settings.write_text(yaml.safe_dump(config), encoding="utf-8")
        command = [str(Path(sys.executable).with_name("jupyter-book")), "build", str(source)]
        command += ["--all", "-W", "--keep-going", "-q", "--builder", builder]
        command += ["--config", str(settings), "--path-output", str(output)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return output / "_build" / builder
