"""The page in our extension's panel. Its links are those that `follow` in panel.ts knows."""

from __future__ import annotations

import os
from html import escape
from urllib.parse import quote

from muc_grammar.text.source import Span
from muc_lint.findings import Fix
from muc_lint.lsp.features import verdicts
from muc_lint.lsp.state.documents import Documents
from muc_lint.lsp.state.models import Result, TrackedModel
from muc_lint.render import markup, pages


def page(model: TrackedModel, documents: Documents) -> dict[str, str]:
    data = verdicts.data_label(model, model.data)
    title = os.path.basename(model.instance.path) + (f" with {data}" if data else "")
    body = f'<p class="faint">{markup.plain(title)}</p>{_body(model, documents)}'
    return {"body": body, "style": pages.stylesheet(), "subject": model.name}


def _button(label: str, target: str) -> str:
    return f' <a class="button" href="#{target}">{label}</a>'


class _Panel(pages.Page):
    def __init__(self, result: Result, documents: Documents) -> None:
        super().__init__(result.report, self._address)
        self._result, self._documents = result, documents
        self._is_current, self._has_fixes = result.is_current, bool(result.fixes)

    def _address(self, span: Span) -> str:
        if (followed := self._result.follow(span)) is None:
            return "#"
        start = self._documents.range(followed).start
        return f"#{quote(self._documents.uri(span.path), safe='')},{start.line},{start.character}"

    def _place(self, span: Span) -> str:
        """Its line is that of the present text."""
        followed = self._result.follow(span) or span
        return markup.place(followed, self._report.path, lambda _: self._address(span))

    def _fix_buttons(self, fix: Fix) -> str:
        actions = ("Preview", "Apply") if self._has_fixes else ()
        return "".join(_button(a, f"{a.lower()},{self._result.token(fix)}") for a in actions)

    def _diagnosis_buttons(self, span: Span) -> str:
        is_a_choice = self._is_current and len(self._report.diagnoses) > 1
        target = f"giveWay,{quote(self._documents.uri(span.path), safe='')},{span.line}"
        return _button("Let this give way", target) if is_a_choice else ""


def _body(model: TrackedModel, documents: Documents) -> str:
    current, result = model.result, model.conflict
    verdict = escape(verdicts.words(model, current)) if current else "not checked"
    if result is None:
        return f"<p>There is no conflict to show. The verdict is: {verdict}.</p>"
    body = "".join(_Panel(result, documents).body())
    if result is not current:
        notice = f"The text has changed, so this is out of date.{_button('Check now', 'check')}"
        return f'<p class="banner">{notice}</p><div class="stale">{body}</div>'
    blame = model.check.settings.blame
    choices = "".join(
        f" <b>{words}</b>" if part == blame else _button(words, f"blame,{part}")
        for part, words in (("data", "the data"), ("model", "the model"), ("any", "either"))
    )
    body = f'<p class="faint">What may give way:{choices}</p>{body}'
    return f'<p class="banner">{verdict}</p>{body}' if result.unsaved else body
