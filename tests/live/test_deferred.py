"""The imports that the page puts off, checked against the SciPy that the page really uses."""

import ast
import re
import sys
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, resolve_name
from zipfile import ZipFile

import pytest

from live.kernel import deferred
from live.pins import PINS
from live.wheels import contents
from tests.live.reader import reading

LINKED = """import sys
from scipy import integrate, interpolate, linalg, optimize, stats
print(sum(n.startswith("scipy") and str(vars(m).get("__file__")).endswith(".so")
    for n, m in sys.modules.items()))"""
USES = """results = [
    optimize.linprog([-1, -2], A_ub=[[1, 1]], b_ub=[4]).fun,
    optimize.milp([-1], integrality=[1], bounds=optimize.Bounds(0, 2.5)).fun,
    optimize.least_squares(lambda x: x - 3, [1], method="lm").x[0],
    optimize.minimize(lambda x: (x[0] - 5) ** 2, [1], method="TNC").x[0],
    integrate.quad(lambda x: x, 0, 4)[0],
    interpolate.CubicSpline([0, 1, 2, 3], [0, 1, 8, 27])(1.5),
    linalg.sqrtm([[4.0, 1], [0, 9]])[0, 1],
    stats.siegelslopes([1, 8, 15]).slope,
]
print(*(round(float(x), 3) for x in results))"""


def run_as(name, source):
    module = module_from_spec(ModuleSpec(name, None))
    deferred.defer_imports_of(module)
    exec(source, vars(module))
    return module


def test_a_listed_module_is_imported_when_it_is_first_used(monkeypatch):
    monkeypatch.setattr(deferred, "DEFERRED", {"colorsys", "os.path"})
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    source = "from colorsys import rgb_to_hsv as hsv\nfrom os import path, sep"
    module = run_as("scipy.colours", source)
    assert "colorsys" not in sys.modules and isinstance(module.sep, str)
    assert module.hsv(0, 0.5, b=0) == pytest.approx((1 / 3, 1, 0.5))
    assert module.path.basename("a/b") == "b"
    assert run_as("readers_own", source).hsv is sys.modules["colorsys"].rgb_to_hsv


def test_other_ways_to_import_are_left_alone(monkeypatch):
    monkeypatch.setattr(deferred, "DEFERRED", {"os.path"})
    source = "a = __import__('os', fromlist=['path']).path\nexec('from os import path', b := {})"
    module = run_as("scipy.paths", source)
    assert module.a is module.b["path"] is sys.modules["os.path"]


def test_the_page_links_half_of_scipy_and_the_rest_still_works(browser, classroom):
    with reading(browser, f"{classroom.url}book/plain.html") as reader:
        reader.start()
        assert 0 < int(reader.run(5, LINKED)) <= 42
        assert reader.run(7, USES) == "-8.0 -2.0 3.0 5.0 8.0 3.375 0.2 7.0"


def from_imports(path, tree, in_functions):
    """Yield the source, name and local name of all that the module imports with `from`."""
    package = path.rpartition("/")[0].replace("/", ".")
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((source, alias.name, alias.asname or alias.name) for alias in node.names)
        elif in_functions or not isinstance(node, ast.FunctionDef | ast.expr):
            yield from from_imports(path, node, in_functions)


def misused(tree, names):
    """Return those `names` that the module exports, or uses other than as `a()` or `a.b`."""
    nodes = list(ast.walk(tree))
    fine = {node.func for node in nodes if isinstance(node, ast.Call)}
    read = [n for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Load)]
    fine |= {n.value for n in read if not hasattr(deferred.StandIn, n.attr)}
    bad = {n.id for n in nodes if isinstance(n, ast.Name) and n not in fine}
    lists = [n for n in tree.body if isinstance(n, ast.Assign | ast.AugAssign)]
    exports = [n for n in lists if ast.unparse(n).startswith("__all__")]
    bad |= {c.value for n in exports for c in ast.walk(n) if isinstance(c, ast.Constant)}
    return names & bad


def test_misuse_is_seen():
    tree = ast.parse("__all__ = ['a']\nb(c.x)\nisinstance(1, d)\ne.x = f.__doc__")
    assert misused(tree, set("abcdef")) == set("adef")


@pytest.fixture(scope="module")
def modules(runtime):
    """The syntax tree of each module of SciPy and the library, by its path."""
    with ZipFile(runtime / PINS["runtime"]["scipy"]["file"]) as wheel:
        files = {path: wheel.read(path) for path in wheel.namelist()} | contents("relialib")
    alias = re.compile(rb"^type (?=\w+ =)", re.MULTILINE)  # which Python 3.11 cannot read
    return {p: ast.parse(alias.sub(b"", text)) for p, text in files.items() if p.endswith(".py")}


def test_no_stand_in_is_passed_on_or_used_as_a_value(modules):
    given, used = {}, set()
    for path, tree in modules.items():
        module = path.removesuffix(".py").replace("/", ".")
        found = [i for i in from_imports(path, tree, False) if deferred.is_deferred(module, *i[:2])]
        if found and not module.endswith("__init__"):
            given[module] = {local for _, _, local in found}
            used |= {part for source, name, _ in found for part in (source, f"{source}.{name}")}
            assert not misused(tree, given[module]), path
    assert not deferred.DEFERRED - used

    for path, tree in modules.items():
        for source, name, _ in from_imports(path, tree, True):
            assert name not in given.get(source, ()), (path, source)
            if name == "*" and any(local[0] != "_" for local in given.get(source, ())):
                assert "__all__" in ast.unparse(modules[f"{source.replace('.', '/')}.py"])


def test_no_module_counts_on_another_to_import_a_private_part(modules):
    """As in ``sp._csparsetools.f()`` or ``sys.modules["scipy.optimize._x"]``, with no import."""
    prefixes = tuple(f"{part}." for part in deferred.DEFERRED if "._" in part)
    last_names = {name for prefix in prefixes if (name := prefix.split(".")[-2]).startswith("_")}
    for path, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and node.attr in last_names:
                assert ast.unparse(node.value) == "self", (path, node.lineno)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str):
                assert not f"{node.value}.".startswith(prefixes), path
