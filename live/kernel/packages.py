"""Import modules straight from their wheels, and from bytecode where the site has it."""

import hashlib
import io
import marshal
from collections.abc import Callable
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, SourceFileLoader
from importlib.util import MAGIC_NUMBER, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from zipfile import ZipFile

from live.kernel.deferred import defer_imports_of

HEADER = 16  # bytes of a .pyc file that come before the code
MODULES = (".py", ".pyc", EXTENSION_SUFFIXES[0])


class Installer:
    """A finder for ``sys.meta_path``. It opens a package's archives when it is first imported.

    Only data files are unpacked then: the book uses under half of the modules. Pyodide's own
    loader would unpack and link them all, and cannot be called in the middle of an import.
    """

    def __init__(self, packages: dict[str, Any], read: Callable[[str], bytes], folder: str) -> None:
        self.waiting, self.read, self.folder = dict(packages), read, folder
        self.archives: dict[str, ZipFile] = {}  # by the path of each module in them

    def find_spec(self, module: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        for name in [name for name, pin in self.waiting.items() if module in pin["imports"]]:
            self.install(name)
        stem = module.replace(".", "/")
        if archive := self.archives.get(extension := stem + EXTENSION_SUFFIXES[0]):
            return spec_from_file_location(module, self.unpack(archive, extension))
        for member in (f"{stem}/__init__.py", f"{stem}.py"):
            if member in self.archives:
                loader = ArchiveLoader(module, member, self)
                return spec_from_file_location(module, loader.path, loader=loader)
        return None

    def install(self, name: str) -> None:
        pin, content = self.waiting[name], self.read(name)
        if not pin.get("checked") and hashlib.sha256(content).hexdigest() != pin["sha256"]:
            # Not an ImportError, which a library may take to mean that it can do without.
            raise ConnectionError(f"{pin['file']} could not be downloaded, or arrived damaged")
        archive = ZipFile(io.BytesIO(content))
        members = archive.namelist()
        for folder in sorted({member.rpartition("/")[0] for member in members}):
            Path(self.folder, folder).mkdir(parents=True, exist_ok=True)
        for member in members:
            if member.endswith(MODULES):
                self.archives[member] = archive
            elif "/tests/" not in member and not member.endswith(("/", ".pyi", ".pxd", ".h")):
                self.unpack(archive, member)
        del self.waiting[name]

    def unpack(self, archive: ZipFile, member: str) -> str:
        """Write a file in one piece. The page's file system copies a file each time it grows."""
        with open(path := f"{self.folder}/{member}", "wb", buffering=0) as file:
            file.write(archive.read(member))
        return path


class ArchiveLoader(SourceFileLoader):
    """Loads a module whose file is still in its wheel. Tracebacks get their lines from it."""

    def __init__(self, module: str, member: str, installer: Installer) -> None:
        super().__init__(module, f"{installer.folder}/{member}")
        self.member, self.archives = member, installer.archives

    def exec_module(self, module: ModuleType) -> None:
        defer_imports_of(module)
        super().exec_module(module)

    def get_data(self, path: str) -> bytes:
        if path == self.path:
            return self.archives[self.member].read(self.member)
        return super().get_data(path)

    def get_code(self, fullname: str) -> CodeType | None:
        if archive := self.archives.get(f"{self.member}c"):
            compiled = archive.read(f"{self.member}c")
            if compiled.startswith(MAGIC_NUMBER):
                return marshal.loads(compiled[HEADER:])
        return super().get_code(fullname)
