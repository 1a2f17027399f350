"""Replacing a user's files: all of them or none, each with its owner, mode and links intact."""

from __future__ import annotations

import os
import shutil
import signal
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


class ChangedError(Exception):
    """Someone else has edited the file that this names."""


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A signal that would end the program is held back until the block is over."""
    held: list[int] = []
    names = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    handlers = {n: signal.signal(n, lambda number, _: held.append(number)) for n in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in held[:1]:
            signal.raise_signal(number)


def replace_all(new: Mapping[str, bytes], old: Mapping[str, bytes]) -> None:
    """Every file is written in full before any is replaced. `old` is what each should hold now."""
    with ExitStack() as cleanup, ExitStack() as rollback:
        staged = {path: cleanup.enter_context(_staged(path, new[path])) for path in new}
        for path, temporary in staged.items():
            if path in old and Path(path).read_bytes() != old[path]:
                raise ChangedError(path)
            if temporary:
                os.replace(temporary, os.path.realpath(path))
            if path in old:
                rollback.callback(_write, path, "r+b", old[path])
            if not temporary:
                _write(path, "r+b", new[path])
        rollback.pop_all()


@contextmanager
def _staged(path: str, content: bytes) -> Iterator[str | None]:
    """A new file beside this one, or None where taking its place would change its identity."""
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".muc-lint-{os.urandom(6).hex()}.tmp")
    try:
        try:
            _write(temporary, "xb", b"")
            is_same = not os.path.exists(target) or _take_identity(target, temporary)
            _write(temporary, "r+b", content)  # in any case, to learn that there is room
        except PermissionError:
            if not os.path.exists(target):
                raise
            is_same = False
        yield temporary if is_same else None
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _take_identity(target: str, temporary: str) -> bool:
    status = os.stat(target)
    if hasattr(os, "chown"):
        os.chown(temporary, status.st_uid, status.st_gid)
    shutil.copystat(target, temporary)
    return status.st_nlink == 1


def _write(path: str, mode: str, content: bytes) -> None:
    with open(path, mode) as file:
        file.write(content)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())
