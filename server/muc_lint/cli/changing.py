"""The flags that show or write changes: --diff, --apply, --emit-core and --nearest."""

from __future__ import annotations

import difflib
import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress

from muc_grammar.program.instance import is_assumption
from muc_grammar.text.source import Source, UnreadableError, read_source
from muc_lint.cli.display import tell
from muc_lint.cli.jobs import Plan, UsageError
from muc_lint.findings import Fix, Report
from muc_lint.project.atomic import ChangedError, replace_all, uninterrupted
from muc_lint.project.file_kinds import DEFINITIONS
from muc_lint.text.edits import edited
from muc_lint.text.phrases import counted
from muc_lint.text.printable import printable

# The first line of every core that a release has written.
CORE_HEADING = rb"% A (minimal )?set of constraints that cannot hold together\."
PLAN_HEADING = rb"% A plan that muc-lint found"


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


def guard_output(flag: str, path: str, planned: Plan, heading: bytes) -> None:
    """An output replaces only an empty file, or one that starts with the pattern `heading`."""
    inputs = {name for check in planned.checks for name in (*check.files, *check.others_files)}
    if os.path.realpath(path) in map(os.path.realpath, inputs):
        raise UsageError(f"{flag} would overwrite {path}, which is part of the model")
    if not os.path.isfile(path):
        return
    if _is_read_only(path):
        raise UsageError(f"cannot write {path}: it is read-only")
    with suppress(OSError), open(path, "rb") as file:
        if not (start := file.read(200)) or re.match(heading, start):
            return
    raise UsageError(f"{flag} would overwrite {path}, which muc-lint did not write")


def write_output(flag: str, path: str, planned: Plan, heading: bytes, text: str) -> None:
    guard_output(flag, path, planned, heading)  # again, since a check takes time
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


def emit_core(reports: Sequence[Report], path: str, planned: Plan) -> bool:
    """Returns whether there was a core to write."""
    core = next((core for report in reports for core in report.cores), None)
    if core:
        write_output("--emit-core", path, planned, CORE_HEADING, core.model_text)
    return core is not None


def emit_plan(reports: Sequence[Report], path: str, planned: Plan) -> bool:
    """Returns whether there was a plan to write."""
    nearest = next((report.nearest for report in reports), None)
    if nearest:
        lines = [f"{PLAN_HEADING.decode()}. It breaks {counted(len(nearest.breaks), 'rule')}."]
        lines += [f"% line {span.line}: {printable(message)}" for span, message in nearest.breaks]
        write_output("--nearest", path, planned, PLAN_HEADING, "\n".join([*lines, nearest.values]))
    return nearest is not None
