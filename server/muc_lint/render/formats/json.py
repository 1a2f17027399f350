"""JSON, as docs/command-line.md describes it. Keys may be added, but never changed."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from muc_lint.findings import Core, Diagnostic, Edit, Member, Nearest, Note, Report
from muc_lint.render import outline
from muc_lint.render.data_sets import data_files
from muc_lint.render.formats import Options

Json = dict[str, Any]


def render(reports: Sequence[Report], options: Options) -> str:
    return json.dumps({"version": 1, "files": [_file(report) for report in reports]}) + "\n"


def _file(report: Report) -> Json:
    return {
        "path": report.path,
        "data": data_files(report),
        "status": report.status,
        "supplied": report.supplied,
        "suspects": [
            span._asdict() | {"reason": reason, "confidence": confidence}
            for span, reason, confidence, *_ in outline.worth_naming(report)
        ],
        "diagnoses": [
            _note(Note(span, f"{release}, the model has a solution"))
            for span, release in report.diagnoses
        ],
        "diagnoses_complete": report.diagnoses_complete,
        "correction_set": list(map(_note, report.correction_set)),
        "nearest": report.nearest and _nearest(report.nearest),
        "notes": report.notes,
        "cores": [_core(core) for core in report.cores],
        "diagnostics": [_diagnostic(diagnostic) for diagnostic in report.diagnostics],
        "fixes": [
            {
                "title": fix.title,
                "kind": fix.kind,
                "core": fix.cores[0],
                "cores": fix.cores,
                "outcome": fix.outcome,
                "edits": [_edit(edit) for edit in fix.edits],
            }
            for fix in report.fixes
        ],
        "stats": report.statistics._asdict() | {"seconds": round(report.statistics.seconds, 4)},
    }


def _nearest(nearest: Nearest) -> Json:
    breaks = list(map(_note, nearest.breaks))
    return {"breaks": breaks, "values": nearest.values, "proven": nearest.is_proven}


def _core(core: Core) -> Json:
    result: Json = {
        "minimal": core.minimal,
        "minimal_by_line": core.minimal_by_line,
        "confirmed_by": core.confirmed_by,
        "members": [_member(member) for member in core.members],
        "hard": [_member(member) for member in core.hard],
        "bounds": [_note(note) for note in core.bounds],
        "reason": core.reason,
        "same_cause_as": core.same_cause_as,
        "parts": [_note(note) for note in core.parts],
        "data": [_note(note) for note in core.data],
    }
    if core.explanation:
        result["explanation"] = [
            {
                **(line.span._asdict() if line.span else {}),
                "claim": line.claim,
                "reason": line.reason,
                "depth": line.depth,
            }
            for line in core.explanation
        ]
    return result


def _member(member: Member) -> Json:
    return member.span._asdict() | {
        "index": member.position,
        "label": member.label,
        "text": member.text,
        "bindings": member.bindings,
        "calls": [_note(call) for call in member.calls],
    }


def _diagnostic(diagnostic: Diagnostic) -> Json:
    span, code, message, core, _, replacement, mends = diagnostic
    result = span._asdict() | {
        "code": code,
        "severity": diagnostic.severity,
        "message": message,
        "core": core,
    }
    if mends:
        result["mends"] = [{"title": m.title, "edits": list(map(_edit, m.edits))} for m in mends]
    return result if replacement is None else result | {"edits": [_edit(Edit(span, replacement))]}


def _note(note: Note) -> Json:
    return note.span._asdict() | {"message": note.message}


def _edit(edit: Edit) -> Json:
    return edit.span._asdict() | {"new_text": edit.new_text}
