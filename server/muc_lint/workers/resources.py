"""Settings for a process that analyses models."""

from __future__ import annotations

import gc
import os
import sys
from contextlib import suppress
from functools import cache
from typing import BinaryIO


def private_streams() -> tuple[BinaryIO, BinaryIO]:
    """Move standard input and output out of the reach of native code and of child processes.

    What those print would corrupt the protocol. And on Windows, a library that looks at standard
    input as it loads, as numpy's do, hangs for as long as a thread waits for that input.
    """
    streams = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return streams


def is_running(process: int) -> bool:
    try:
        if sys.platform == "win32":  # where signal 0 is Ctrl-C
            import _winapi

            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, process)
            state = _winapi.WaitForSingleObject(handle, 0)
            _winapi.CloseHandle(handle)
            return state == _winapi.WAIT_TIMEOUT
        os.kill(process, 0)
    except (OSError, OverflowError) as error:
        return isinstance(error, PermissionError)
    return True


@cache
def lower_priority() -> None:
    """In an editor, typing and hovering come first."""
    if sys.platform != "win32":
        os.nice(5)


def limit_memory(megabytes: int) -> None:
    """Windows has no such limit. There, the limits on a model's size are the only guard."""
    # We use no BLAS, and numpy's would reserve a buffer for each core, out of this limit.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform != "win32":
        import resource

        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        wanted = megabytes << 20
        with suppress(ValueError, OSError, OverflowError):
            soft = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_DATA, (soft, hard))


def collect_garbage_rarely() -> None:
    """Grounding makes millions of objects and next to no cycles, so frequent passes are waste."""
    gc.set_threshold(200_000, 20, 20)
