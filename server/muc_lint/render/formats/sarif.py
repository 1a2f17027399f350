"""SARIF 2.1.0, with related locations and fixes, as GitHub's code scanning wants it."""

from __future__ import annotations

import json
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from muc_grammar.program.instance import is_assumption
from muc_grammar.text.problems import ERRORS
from muc_grammar.text.source import Span
from muc_lint.findings import Diagnostic, Edit, Fix, Note, Report
from muc_lint.project.git import from_top
from muc_lint.render import outline
from muc_lint.render.formats import Options
from muc_lint.render.rules import rule
from muc_lint.text.phrases import callees, fix_label, place
from muc_lint.version import __version__

Json = dict[str, Any]
_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)


def render(reports: Sequence[Report], options: Options) -> str:
    codes = sorted({diagnostic.code for report in reports for diagnostic in report.diagnostics})
    results = [
        result | {"ruleIndex": codes.index(result["ruleId"])}
        for report in reports
        for result in _results(report)
    ]
    driver = {"name": "muc-lint", "version": __version__, "rules": list(map(_rule, codes))}
    run = {
        "tool": {"driver": driver},
        "columnKind": "unicodeCodePoints",
        "newlineSequences": ["\r\n", "\n", "\r"],
        "results": results,
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}) + "\n"


def _rule(code: str) -> Json:
    meaning, advice = rule(code)
    return {
        "id": code,
        "shortDescription": {"text": code.replace("-", " ").capitalize()},
        "fullDescription": {"text": meaning},
        "help": {"text": f"{meaning} {advice}"},
        "defaultConfiguration": {"level": "error" if code in ERRORS else "warning"},
    }


def _results(report: Report) -> Iterator[Json]:
    """A long conflict's places and fixes are given once, and its other results link to there."""
    sizes = Counter(diagnostic.core for diagnostic in report.diagnostics)
    sites = [core.sites for core in report.cores]
    firsts: dict[int | None, Diagnostic] = {}
    for diagnostic in report.diagnostics:
        first = firsts.setdefault(diagnostic.core, diagnostic)
        fixes = [fix for fix in report.fixes if diagnostic.core in fix.cores]
        if diagnostic.core is not None and sizes[diagnostic.core] > 8 and diagnostic is not first:
            bodies = callees(sites[diagnostic.core].get(diagnostic.span, []))
            related = (Note(first.span, "the whole conflict, and its fixes"), *bodies)
            yield _result(report, diagnostic._replace(related=related), [])
        else:
            yield _result(report, diagnostic, fixes)


def _result(report: Report, diagnostic: Diagnostic, fixes: Sequence[Fix]) -> Json:
    """GitHub shows a related location only if the message links to it."""
    related = [Note(outline.on_disk(span, report), text) for span, text in diagnostic.related]
    links = [
        f"[{_link_text(place(span, diagnostic.span.path))}]({number})"
        for number, (span, _) in enumerate(diagnostic.related, 1)
    ]
    lines = map(_escaped, (diagnostic.message, *outline.advice(report, diagnostic)))
    text = "\n".join([*lines, *([f"see {', '.join(links)}"] if links else [])])
    result: Json = {
        "ruleId": diagnostic.code,
        "level": diagnostic.severity,
        "message": {"text": text},
        "locations": [_location(outline.on_disk(diagnostic.span, report))],
    }
    if related:
        result["relatedLocations"] = [
            {"id": number, **_location(span), "message": {"text": _escaped(message)}}
            for number, (span, message) in enumerate(related, 1)
        ]
    offers = [_fix(fix_label(fix), fix.edits) for fix in fixes]
    if not is_assumption(diagnostic.span.path):
        offers += [_fix(*mend) for mend in diagnostic.offers]
    return result | {"fixes": offers} if offers else result


def _escaped(text: str) -> str:
    """In SARIF's plain text, braces make placeholders and `[text](target)` makes a link."""
    return text.replace("{", "{{").replace("}", "}}").replace("](", "] (")


def _link_text(text: str) -> str:
    return re.sub(r"[\\\[\]]", r"\\\g<0>", _escaped(text))


def _artifact(path: str) -> Json:
    """GitHub matches files by their paths from the root of the repository."""
    path = from_top(path)
    is_absolute = os.path.isabs(path)
    return {
        "uri": Path(path).as_uri() if is_absolute else quote(os.fsencode(path.replace(os.sep, "/")))
    }


def _region(span: Span) -> Json:
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), span[1:], strict=True))


def _location(span: Span) -> Json:
    return {"physicalLocation": {"artifactLocation": _artifact(span.path), "region": _region(span)}}


def _fix(title: str, edits: Sequence[Edit]) -> Json:
    by_file: dict[str, list[Json]] = {}
    for span, text in sorted(edits):
        replacement = {"deletedRegion": _region(span), "insertedContent": {"text": text}}
        by_file.setdefault(span.path, []).append(replacement)
    changes = [
        {"artifactLocation": _artifact(path), "replacements": parts}
        for path, parts in by_file.items()
    ]
    return {"description": {"text": _escaped(title)}, "artifactChanges": changes}
