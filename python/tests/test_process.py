"""The library as a guest in a process."""

import ctypes
import subprocess
import sys
from pathlib import Path

import pytest

from uepldpc._library import library


def run(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
def test_fork_works_before_the_first_use_and_is_refused_after_it():
    lines = run("""
import multiprocessing, uepldpc
def work():
    try:
        print(uepldpc.load("nr:k=40,n=80").k, flush=True)
    except RuntimeError as error:
        print(error, flush=True)
for _ in range(2):
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    child.join()
    work()
""").splitlines()
    assert lines[:2] + lines[3:] == ["40"] * 3
    assert "spawn" in lines[2]


@pytest.mark.skipif(not Path("/proc/self/statm").exists(), reason="needs /proc")
def test_dropped_decoders_leave_memory_flat():
    grown = run("""
import resource, numpy, uepldpc
code, llr = uepldpc.load("nr:k=40,n=80"), numpy.ones(80)
def resident_after(count):
    for _ in range(count):
        uepldpc.Decoder(code).decode(llr)
    return int(open("/proc/self/statm").read().split()[1]) * resource.getpagesize()
before = resident_after(2000)
print(resident_after(10000) - before)
""")
    assert int(grown) < 10e6  # kept, they would take over 100 MB


def test_the_c_functions_refuse_bad_handles_and_pointers(code, decoder):
    lib, handle, no_output = library(), ctypes.c_uint64(), bytes(40)
    assert lib.uepldpc_code_load(b"nr:k=40,n=80", None, ctypes.byref(handle)) == 0
    assert lib.uepldpc_close(handle) == 0
    for function, arguments, cause in [
        (lib.uepldpc_close, (handle,), b"not open"),
        (lib.uepldpc_encode, (handle, None, 0, None), b"closed"),
        (lib.uepldpc_encode, (0, None, 0, None), b"handle 0"),
        (lib.uepldpc_encode, (code._handle, None, 1, None), b"NULL"),
        (lib.uepldpc_encode, (code._handle, None, -1, None), b"too many"),
        (lib.uepldpc_decode_f32, (code._handle, None, 0, 1, no_output), b"not that of a decoder"),
        (lib.uepldpc_decode_f32, (decoder._handle, None, 1, 1, no_output), b"NULL"),
        (lib.uepldpc_decode_i8, (decoder._handle, None, 0, 0, no_output), b"scale"),
        (lib.uepldpc_code_load, (None, None, ctypes.byref(handle)), b"NULL"),
        (lib.uepldpc_decoder_open, (code._handle, None, None), b"NULL"),
        (lib.uepldpc_decoder_open, (code._handle, b'{"iteration": 3}', ctypes.byref(handle)), b"iteration"),
        (lib.uepldpc_decoder_open, (code._handle, b"{} {}", ctypes.byref(handle)), b"follows"),
    ]:
        assert function(*arguments) == 1
        assert cause in lib.uepldpc_error()
