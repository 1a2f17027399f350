"""Reports from earlier runs. Any trouble with the cache only means checking a model again."""

from __future__ import annotations

import os
import pickle
import zlib
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import muc_engine
import muc_grammar
from muc_grammar.program.instance import Instance, is_assumption
from muc_grammar.text.cache_folder import cache_folder
from muc_grammar.text.source import UnreadableError, read_source
from muc_lint import version
from muc_lint.findings import Report
from muc_lint.project import git
from muc_lint.project.file_kinds import stamp
from muc_lint.project.planning import Check


@cache
def _build() -> tuple[str, float]:
    """Installs from git share a version number, so the files' times count too."""
    folders = (os.path.dirname(str(each.__file__)) for each in (muc_engine, muc_grammar, version))
    return version.__version__, max(map(_last_change, folders))


def _last_change(folder: str) -> float:
    """An installed package is written all at once, but in a clone any file may be edited."""
    if os.path.basename(os.path.dirname(folder)) in ("site-packages", "dist-packages"):
        return os.stat(os.path.join(folder, "__init__.py")).st_ctime
    with os.scandir(folder) as entries:
        times = [
            _last_change(entry.path) if entry.is_dir() else entry.stat().st_mtime
            for entry in entries
            if entry.name != "__pycache__" and not entry.is_symlink()
        ]
    return max(times, default=0)


class Entry(NamedTuple):
    """The place of a check's report. `others` stands for the data sets that its fixes must suit."""

    path: str
    key: str
    others: object

    def load(self) -> Report | None:
        """It holds the full text of every file that was read, and counts only if all match."""
        match _read(self.path):
            case (self.key, others, Report() as report) if others in (None, self.others):
                with suppress(UnreadableError):
                    if all(read_source(p).text == report.texts[p] for p in _files_of(report)):
                        return None if any(map(os.path.exists, report.absent)) else report
        return None

    def store(self, report: Report) -> None:
        if report.repeatable and all(map(os.path.isfile, _files_of(report))):
            _write(self.path, (self.key, self.others if report.cores else None, report))


def entries(checks: Sequence[Check]) -> dict[int, Entry]:
    """By position. Make them before the checks, so that a change during one is not missed."""
    commit_of, stamp_of, found = cache(git.commit_of), cache(stamp), {}
    for number, check in enumerate(checks):
        instance, settings = check.instance, check.settings._replace(other_instances=())
        if settings.cache:
            commit = settings.since and commit_of(os.path.dirname(instance.path), settings.since)
            # A link to a file that is read already is passed over, so it is not among the texts.
            links = list(map(os.path.realpath, check.files))
            key = ascii((os.getcwd(), instance, settings, _build(), commit, links))
            others = check.settings.other_instances, list(map(stamp_of, check.others_files))
            path = _file(instance, "report" if settings.fixes else "verdict")
            found[number] = Entry(path, key, others)
    return found


def _files_of(report: Report) -> list[str]:
    return [path for path in report.texts if not is_assumption(path)]


def _file(instance: Instance, suffix: str) -> str:
    """Each instance has one file of a kind, so the cache does not grow with edits."""
    name = ascii((os.getcwd(), instance)).encode()
    return os.path.join(cache_folder(), f"{zlib.crc32(name):08x}{zlib.adler32(name):08x}.{suffix}")


def _read(path: str) -> object:
    try:
        with open(path, "rb") as file:
            return pickle.loads(zlib.decompress(file.read()))
    except Exception:
        return None


def _write(path: str, content: object) -> None:
    with suppress(OSError):
        os.makedirs(cache_folder(), mode=0o700, exist_ok=True)
        # zlib's checksum catches an entry that is half written, or that two runs wrote at once.
        with open(path, "wb") as file:
            file.write(zlib.compress(pickle.dumps(content), 1))


def load_warm_start(instance: Instance) -> object:
    """What was last stored, for whatever text, settings and version: check it before use."""
    return _read(_file(instance._replace(solution=None, assumptions=()), "start"))


def store_warm_start(instance: Instance, content: object) -> None:
    _write(_file(instance._replace(solution=None, assumptions=()), "start"), content)
