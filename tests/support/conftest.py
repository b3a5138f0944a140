import ctypes
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import tfverify

CAP_DAC_OVERRIDE = 1 << 1


@pytest.fixture
def start(tmp_path):
    """Start Python in an empty directory, with the tfverify that is under test."""
    processes = []

    def run(*arguments, **variables):
        variables = {"PYTHONPATH": str(Path(tfverify.__file__).parents[1])} | variables
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        processes.append(process)
        return process

    yield run
    for process in processes:
        with process:
            process.kill()


@contextmanager
def bound_by_permissions():
    """Root ignores permissions, unless this thread gives up that capability for a while."""
    if os.geteuid():
        yield
        return
    if sys.platform != "linux":
        pytest.skip("root can write anywhere")
    libc, header = ctypes.CDLL(None), (ctypes.c_uint32 * 2)(0x20080522, 0)
    capabilities = (ctypes.c_uint32 * 6)()
    assert libc.capget(header, capabilities) == 0
    effective = capabilities[0]
    capabilities[0] &= ~CAP_DAC_OVERRIDE
    assert libc.capset(header, capabilities) == 0
    try:
        yield
    finally:
        capabilities[0] = effective
        libc.capset(header, capabilities)


@pytest.fixture
def locked(tmp_path):
    """A directory named ``locked``, in which nothing can be written."""
    folder = tmp_path / "locked"
    folder.mkdir(0o555)
    with bound_by_permissions():
        yield folder
