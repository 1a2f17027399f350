"""The flags that show or write changes: --diff, --apply, --emit-core and --nearest."""

from __future__ import annotations

import difflib
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import suppress

from muc_grammar.program.instance import is_assumption
from muc_grammar.text.source import Source, UnreadableError, read_source
from muc_lint.cli.display import tell
from muc_lint.cli.jobs import UsageError, Workload
from muc_lint.findings import Fix, Report
from muc_lint.project.atomic import ChangedError, replace_all, uninterrupted
from muc_lint.project.file_kinds import DEFINITIONS
from muc_lint.text.edits import edited
from muc_lint.text.phrases import counted
from muc_lint.text.printable import printable

# Patterns for the start of every such file that a release has written.
_HEADINGS = {
    "--emit-core": r"% A (minimal )?set of constraints that cannot hold together\.",
    "--nearest": "% A plan that muc-lint found",
}


def diff(reports: Sequence[Report]) -> Iterator[str]:
    """Each best fix, as a patch. Only tabs and line ends survive as control characters."""
    patched: set[str] = set()
    for fix, sources in ((report.fixes[0], report.sources()) for report in reports if report.fixes):
        # A second patch of one file would not apply, and was verified without the first.
        if patched & (paths := {span.path for span, _ in fix.edits}):
            continue
        patched |= paths
        yield f"# {printable(fix.title)}\n"
        for path, new in edited(sources, fix.edits).items():
            saved = sources[path]
            with suppress(UnreadableError):
                if os.path.isfile(path) and not sys.stdout.isatty():
                    saved = read_source(path)
            # Without the tab, `patch` ends the name at its first space.
            name = printable(path) + "\t" * (" " in path)
            old_lines, new_lines = _lines(sources[path], saved), _lines(new, saved)
            for line in difflib.unified_diff(old_lines, new_lines, name, name):
                yield line if line[-1] in "\r\n" else f"{line}\n\\ No newline at end of file\n"


def _lines(source: Source, saved: Source) -> list[str]:
    """`patch` compares bytes, so they are those of the saved file, unless it is UTF-16 or 32."""
    text = re.sub(r"[^\t\r\n]+", lambda run: printable(run[0]), source.text)
    if saved.encoding in ("utf-8", "cp1252", "latin-1"):
        with suppress(UnicodeError):
            text = saved.with_text(text).encode().decode("utf-8", "surrogateescape")
    return re.findall(r"[^\n]*\n|[^\n]+", re.sub(r"\r(?!\n)", "\n", text))


def chosen_fix(reports: Sequence[Report], number: int) -> tuple[Report, Fix]:
    fixes = [(report, fix) for report in reports for fix in report.fixes]
    if number > len(fixes):
        found = f"{counted(len(fixes), 'candidate')} found"
        raise UsageError(f"there is no fix {number}; {found} (`--all-fixes` looks for more)")
    return fixes[number - 1]


def apply(report: Report, fix: Fix) -> None:
    """All of the fix is written, or none of it."""
    if any(span.path == DEFINITIONS for span, _ in fix.edits):
        raise UsageError(f"this fix changes what -D gives, so make it there: {fix.title}")
    try:
        paths = [path for path in report.texts if not is_assumption(path) and path != DEFINITIONS]
        sources = {path: read_source(path) for path in paths}
        for path, source in sources.items():
            if source.text != report.texts[path]:
                raise ChangedError(path)
        new = {path: source.encode() for path, source in edited(sources, fix.edits).items()}
        for path in filter(_is_read_only, new):
            raise UsageError(f"cannot apply the fix: {path} is read-only")
        with uninterrupted():
            replace_all(new, {path: sources[path].encode() for path in new})
            tell(f"applied: {fix.title}")
    except ChangedError as path:
        message = f"{path} changed while it was being checked, so nothing was written"
        raise UsageError(message) from None
    except (OSError, UnicodeError, UnreadableError) as error:
        raise UsageError(f"cannot apply the fix: {error}") from None


def _is_read_only(path: str) -> bool:
    """By its mode too, since the system lets root write anything."""
    return not (os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222)


def guard_outputs(options: Namespace, planned: Workload) -> None:
    """Before the check, which may take long."""
    if options.nearest and len(planned.checks) > 1:
        raise UsageError("--nearest writes one plan, so give one model with one set of data")
    for flag, path in (("--emit-core", options.emit_core), ("--nearest", options.nearest)):
        if path:
            _guard(flag, path, planned)


def write_outputs(options: Namespace, planned: Workload, reports: Sequence[Report]) -> None:
    core = next((core for report in reports for core in report.cores), None)
    if options.emit_core and core:
        _write("--emit-core", options.emit_core, planned, core.model_text)
    elif options.emit_core:
        tell(f"there is no core, so {options.emit_core} was not written")
    if options.nearest and (nearest := next((report.nearest for report in reports), None)):
        lines = [f"{_HEADINGS['--nearest']}. It breaks {counted(len(nearest.breaks), 'rule')}."]
        lines += [f"% line {span.line}: {printable(message)}" for span, message in nearest.breaks]
        _write("--nearest", options.nearest, planned, "\n".join([*lines, nearest.values]))
    elif options.nearest:
        tell(f"no plan was found, so {options.nearest} was not written")


def _guard(flag: str, path: str, planned: Workload) -> None:
    """An output replaces only an empty file, or an earlier one of its kind."""
    inputs = {name for check in planned.checks for name in (*check.files, *check.others_files)}
    if os.path.realpath(path) in map(os.path.realpath, inputs):
        raise UsageError(f"{flag} would overwrite {path}, which is part of the model")
    if not os.path.isfile(path):
        return
    if _is_read_only(path):
        raise UsageError(f"cannot write {path}: it is read-only")
    with suppress(OSError), open(path, "rb") as file:
        if not (start := file.read(200)) or re.match(_HEADINGS[flag].encode(), start):
            return
    raise UsageError(f"{flag} would overwrite {path}, which muc-lint did not write")


def _write(flag: str, path: str, planned: Workload, text: str) -> None:
    _guard(flag, path, planned)  # again, since a check takes time
    content = text.encode("utf-8", "replace")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
            with open(path, "wb") as file:
                file.write(content)
        else:
            with uninterrupted():
                replace_all({path: content}, {})
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
