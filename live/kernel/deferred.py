"""Put off importing parts of SciPy until one of their functions is called.

``import scipy.stats`` links 82 compiled modules, which is the largest part of a reader's wait.
SciPy needs half of them only inside functions, and a chapter calls few of those. So where a module
of SciPy or relialib has ``from a import b``, and ``a`` or ``a.b`` is listed here, it gets a
stand-in for ``b``. A package's ``__init__`` and the reader's imports always get the real thing.

A stand-in can only be called, or asked for an attribute. tests/live/test_deferred.py searches the
sources for other uses, but cannot see a name that is computed as the code runs.
"""

import builtins
from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib.util import resolve_name
from types import ModuleType, SimpleNamespace
from typing import Any

PARTS_OF_SCIPY = """
fft ndimage sparse.csgraph
integrate._quadpack
interpolate._dierckx interpolate._fitpack interpolate._ppoly interpolate._rbfinterp_pythran
interpolate._rgi_cython
linalg._batched_linalg linalg._internal_matfuncs linalg._linalg_pythran linalg._solve_toeplitz
optimize._highspy._highs_wrapper optimize._lbfgsb optimize._linprog_highs optimize._linprog_ip
optimize._linprog_rs optimize._linprog_simplex optimize._linprog_util optimize._lsq.bvls
optimize._lsq.dogbox optimize._lsq.trf optimize._lsq.trf_linear optimize._minpack
optimize._group_columns optimize._moduleTNC optimize._pava_pybind optimize._zeros
sparse.linalg._svdp
spatial._hausdorff spatial._voronoi spatial.transform._rotation_groups
special._comb
stats._ansari_swilk_statistics stats._qmvnt_cy stats._rcont stats._stats_pythran
"""
DEFERRED = {f"scipy.{part}" for part in PARTS_OF_SCIPY.split()}
IMPORTERS = ("scipy.", "relialib.")


class StandIn:
    """Passes on a call, or the request for an attribute, to what `load` returns."""

    def __init__(self, load: Callable[[], Any]) -> None:
        self.__load = cache(load)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.__load(), name)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.__load()(*args, **kwargs)


def is_deferred(importer: str, source: str, name: str) -> bool:
    """Does ``from source import name`` give a stand-in, in the module `importer`?"""
    parts = DEFERRED & {source, f"{source}.{name}"}
    return name != "*" and any(not importer.startswith(f"{part}.") for part in parts)


def defer_imports_of(module: ModuleType) -> None:
    """Before `module` runs, give it an ``__import__`` that defers, if it is one that may."""
    if module.__name__.startswith(IMPORTERS) and not hasattr(module, "__path__"):
        vars(module)["__builtins__"] = _BUILTINS


def _import(
    name: str, globals: Any = None, locals: Any = None, fromlist: Sequence[str] = (), level: int = 0
) -> Any:
    def imported(item: str) -> Any:
        return getattr(__import__(name, globals, locals, [item], level), item)

    # Only a `from` statement at the top level of a module: not in a function, or in exec().
    if fromlist and globals and locals is globals and globals.get("__spec__"):
        source = resolve_name("." * level + name, globals["__package__"])
        if later := [n for n in fromlist if is_deferred(globals["__name__"], source, n)]:
            names = {
                n: StandIn(partial(imported, n)) if n in later else imported(n) for n in fromlist
            }
            return SimpleNamespace(**names)
    return __import__(name, globals, locals, fromlist, level)


_BUILTINS = vars(builtins) | {"__import__": _import}
