"""Quick fixes. They come from the server's own state, never from what the client sends back."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lsprotocol import types

from muc_grammar.text.source import Span
from muc_lint.findings import Mend
from muc_lint.lsp.features import command_names as commands
from muc_lint.lsp.features import directives
from muc_lint.lsp.features.diagnostics import PlacedDiagnostic, convert, shown_in
from muc_lint.lsp.features.edits import workspace_edit
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.models import Result
from muc_lint.lsp.state.offered import OfferedEdits
from muc_lint.lsp.state.workspace import Workspace
from muc_lint.text.phrases import fix_label
from muc_lint.text.printable import printable


class Offer(NamedTuple):
    """`token` names a verified fix. A preferred one may be applied unasked, as a slip's may."""

    mend: Mend
    mended: list[PlacedDiagnostic]
    token: str | None = None
    is_preferred: bool = False


def offers(lines: Span, workspace: Workspace) -> list[Offer]:
    here = [
        (model, shown)
        for model, shown in shown_in(lines.path, workspace)
        if shown.diagnostic.span.shares_a_line(lines) and not shown.is_out_of_date
    ]
    found = [
        Offer(mend, [shown], is_preferred=rank == 0 and shown.diagnostic.replacement is not None)
        for _, shown in here
        for rank, mend in enumerate(shown.diagnostic.offers)
    ]
    lacking = [shown for _, shown in here if shown.diagnostic.code == "missing-data"]
    if (chooser := workspace.choosing_data(lines.path)) and lacking:
        found += [Offer(mend, lacking) for mend in directives.offers(chooser, workspace.documents)]
    for model in workspace.reading(lines.path):
        if result := model.result:
            found += _fixes(lines, result, [shown for owner, shown in here if owner is model])
    distinct: dict[object, Offer] = {}
    for offer in found:
        known = distinct.setdefault(offer.mend.edits, offer)
        if offer.token and not known.token:  # the same edit, but verified
            distinct[offer.mend.edits] = offer
    return list(distinct.values())


def _fixes(lines: Span, result: Result, here: list[PlacedDiagnostic]) -> Iterator[Offer]:
    """The best fix for these very lines comes first."""
    report = result.report
    cores = {number for number, core in enumerate(report.cores) if core.touches(lines)}
    if any(suspect.span.shares_a_line(lines) for suspect in report.suspects[:1]):
        cores.add(0)
    for fix in sorted(result.fixes, key=lambda fix: not any(map(lines.shares_a_line, fix.sites))):
        if cores.intersection(fix.cores) or any(lines.shares_a_line(e.span) for e in fix.edits):
            mended = [shown for shown in here if shown.diagnostic.core in fix.cores]
            yield Offer(Mend(fix_label(fix), fix.edits), mended, result.token(fix))


def verified(path: str, token: str, workspace: Workspace) -> Mend | None:
    """The fix of this name, if every text that it was verified on still stands."""
    results = [result for model in workspace.reading(path) if (result := model.result)]
    fixes = (fix for result in results for fix in result.fixes if result.token(fix) == token)
    return next((Mend(fix.title, fix.edits) for fix in fixes), None)


def quick_fixes(
    uri: str, lines: Span, workspace: Workspace
) -> list[types.CodeAction] | list[types.Command]:
    documents, found = workspace.documents, offers(lines, workspace)
    workspace.offered = OfferedEdits(lines.path)
    for edits in (o.mend.edits for o in found if not (o.token and documents.client.applies_fixes)):
        for path in {edit.span.path for edit in edits}:
            workspace.offered.add(documents.read(path), edits)
    if documents.client.takes_action_literals:
        return [_action(uri, offer, documents) for offer in found]
    return [
        types.Command(printable(offer.mend.title), commands.EDIT, None, arguments)
        for offer in (found if documents.client.applies_edits else ())
        if (arguments := [uri, lines.line, lines.end_line, offer_name(offer, documents)])
    ]


def offer_name(offer: Offer, documents: Documents) -> str:
    texts = [documents.text(edit.span.path) for edit in offer.mend.edits]
    return offer.token or f"{hash((offer.mend.edits, *texts)):x}"


def _action(uri: str, offer: Offer, documents: Documents) -> types.CodeAction:
    client = documents.client
    action = types.CodeAction(
        printable(offer.mend.title),
        types.CodeActionKind.QuickFix,
        [convert(shown, documents) for shown in offer.mended],
        is_preferred=(offer.is_preferred and client.takes_preferred) or None,
    )
    if offer.token and client.applies_fixes:
        action.command = types.Command("Apply", commands.APPLY_FIX, None, [uri, offer.token])
    else:
        action.edit = workspace_edit(offer.mend.edits, documents)
    return action
