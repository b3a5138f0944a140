"""The cache of compiled code, on a small package with the real ``jit.py``."""

import ast
import shutil
from pathlib import Path

import pytest

import tfverify

PACKAGE = Path(tfverify.__file__).parent
INNER = """
from tfverify.solver.arithmetic.jit import compiled

@compiled
def inner(x):
    return x + {}
"""
OUTER = """
from tfverify.solver.arithmetic.inner import inner
from tfverify.solver.arithmetic.jit import compiled

@compiled
def outer(x):
    return 2 * inner(x)
"""
CALL = """
from tfverify.solver.outer import outer
{}
print(outer(0), "loaded" if outer.stats.cache_hits else "compiled")
"""
# Room for an index, but none for machine code.
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"


@pytest.fixture
def solver(tmp_path):
    folder = tmp_path / "tfverify/solver"
    (folder / "arithmetic").mkdir(parents=True)
    shutil.copytree(
        PACKAGE / "_support", folder.parent / "_support", ignore=shutil.ignore_patterns("__pyc*")
    )
    shutil.copy(PACKAGE / "solver/arithmetic/jit.py", folder / "arithmetic")
    (folder.parent / "__init__.py").touch()
    (folder / "arithmetic/inner.py").write_text(INNER.format(1))
    (folder / "outer.py").write_text(OUTER)
    return folder


@pytest.fixture
def call(start, solver):
    def run(before="", **variables):
        process = start("-B", "-c", CALL.format(before), NUMBA_CACHE_DIR="", **variables)
        out, err = process.communicate(timeout=120)
        assert process.returncode == 0 and not err, err.decode()
        return out.decode().strip()

    return run


def test_a_change_in_a_called_file_is_noticed(call, solver):
    assert call() == "2 compiled"
    entries = sorted(solver.glob("**/__pycache__/*"))
    (solver / "arithmetic/inner.py").write_text(INNER.format(2))
    assert [call(), call()] == ["4 compiled", "4 loaded"]
    assert sorted(solver.glob("**/__pycache__/*")) == entries


def test_code_from_before_an_upgrade_is_not_kept(call, solver):
    upgrade = f"open({str(solver / 'arithmetic/inner.py')!r}, 'w').write({INNER.format(2)!r})"
    assert [call(upgrade), call()] == ["2 compiled", "4 compiled"]


def test_only_a_compilation_is_announced(start, solver):
    code = (
        "from tfverify._support.progress import progress_bar\n"
        "from tfverify.solver.outer import outer\n"
        "with progress_bar('fitting', None, True): outer(0)"
    )
    first, second = (
        start("-B", "-c", code, NUMBA_CACHE_DIR="").communicate(timeout=120)[1] for _ in range(2)
    )
    assert first.count(b"compiling the solver") == 1 and not second


def test_a_full_disk_leaves_nothing_behind(call, solver):
    assert call(FULL_DISK) == "2 compiled"
    assert not list(solver.glob("**/__pycache__/*"))


def test_no_directory_is_writable(call, solver, tmp_path):
    # Not even root can make a directory where a file is.
    (solver / "__pycache__").touch()
    (solver / "arithmetic/__pycache__").touch()
    (tmp_path / "home").touch()
    assert call(HOME=str(tmp_path / "home"), XDG_CACHE_HOME=str(tmp_path / "home")) == "2 compiled"


def test_damaged_code_is_replaced(call, solver):
    call()
    for file in solver.glob("**/__pycache__/inner*"):
        file.write_bytes(file.read_bytes()[:20])
    for file in solver.glob("**/__pycache__/outer*.nbc"):
        content = bytearray(file.read_bytes())
        content[len(content) // 2] ^= 1
        file.write_bytes(content)
    assert [call(), call()] == ["2 compiled", "2 loaded"]


def test_compiled_loops_use_nothing_from_other_directories():
    """The cache would not notice a change there."""
    loops = 0
    for file in PACKAGE.glob("solver/**/*.py"):
        nodes = ast.parse(file.read_text("utf-8")).body
        foreign = {
            name.asname or name.name
            for node in nodes
            if isinstance(node, ast.ImportFrom)
            and node.module.startswith("tfverify.")
            and not node.module.startswith("tfverify.solver")
            for name in node.names
        }
        for node in nodes:
            if "compiled" in map(ast.unparse, getattr(node, "decorator_list", [])):
                loops += 1
                parts = (part for statement in node.body for part in ast.walk(statement))
                assert not foreign & {p.id for p in parts if isinstance(p, ast.Name)}, node.name
    assert loops > 20
