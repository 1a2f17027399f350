"""The page in our extension's panel. Its links are those that `follow` in panel.ts knows."""

from __future__ import annotations

import os
import re
from html import escape
from urllib.parse import quote

from muc_grammar.text.source import Span
from muc_lint.lsp.features import verdicts
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.models import TrackedModel
from muc_lint.render import pages
from muc_lint.text.printable import printable

_LINK_TO_LINE = re.compile(r'(href="#[^",]+,(\d+),\d+"[^>]*>line )\d+')
_CHECK_NOW = '<a class="button" href="#check">Check now</a>'


def page(model: TrackedModel, documents: Documents) -> dict[str, str]:
    path, *data = model.name.split("\n")
    title = os.path.basename(path) + (f" with {verdicts.data_label(model, data)}" if data else "")
    body = f'<p class="faint">{escape(printable(title))}</p>{_body(model, documents)}'
    return {"body": body, "style": pages.stylesheet(), "subject": model.name}


def _body(model: TrackedModel, documents: Documents) -> str:
    current, result = model.result, model.conflict
    verdict = escape(verdicts.words(model, current)) if current else "not checked"
    if result is None:
        return f"<p>There is no conflict to show. The verdict is: {verdict}.</p>"
    has_fixes = bool(result.fixes)

    def link(span: Span) -> str:
        if (followed := result.follow(span)) is None:
            return "#"
        start = documents.range(followed).start
        return f"#{quote(documents.uri(span.path), safe='')},{start.line},{start.character}"

    def buttons(number: int) -> str:
        token = result.token(result.report.fixes[number])
        return " ".join(
            f'<a class="button" href="#{action.lower()},{token}">{action}</a>'
            for action in (("Preview", "Apply") if has_fixes else ())
        )

    body = pages.report_body(result.report, link, buttons)
    if result is not current:
        # The links have followed the edits, and their texts must say the same.
        body = _LINK_TO_LINE.sub(lambda link: f"{link[1]}{int(link[2]) + 1}", body)
        notice = f"The text has changed, so this is out of date. {_CHECK_NOW}"
        return f'<p class="banner">{notice}</p><div class="stale">{body}</div>'
    return f'<p class="banner">{verdict}</p>{body}' if result.unsaved else body
