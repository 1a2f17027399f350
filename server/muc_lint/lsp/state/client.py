"""What the client has declared that it can do, and the options that it has set."""

from __future__ import annotations

from typing import Any, TypeVar

from lsprotocol import types

from muc_lint.project.config_keys import BLAMED

_Kind = TypeVar("_Kind", types.CompletionItemKind, types.SymbolKind)
# A client that lists no kinds of symbol or completion knows those of the first protocol, 1 to 18.
_FIRST_KINDS = range(1, 19)


class Client:
    def __init__(self, capabilities: types.ClientCapabilities, encoding: str) -> None:
        def declared(feature: str) -> Any:
            found: Any = capabilities
            for name in feature.split("."):
                found = getattr(found, name, None)
            return found

        def document(feature: str) -> Any:
            return declared(f"text_document.{feature}")

        self.encoding = encoding
        self.watches_files = declared("workspace.did_change_watched_files.dynamic_registration")
        self.refreshes_lenses = declared("workspace.code_lens.refresh_support")
        self.applies_edits = declared("workspace.apply_edit")
        self.takes_versioned_edits = declared("workspace.workspace_edit.document_changes")
        self.shows_progress = declared("window.work_done_progress")
        self.shows_documents = declared("window.show_document.support")
        self.takes_related = document("publish_diagnostics.related_information")
        self.tags = document("publish_diagnostics.tag_support.value_set") or ()
        self.takes_action_literals = document("code_action.code_action_literal_support") is not None
        self.takes_preferred = document("code_action.is_preferred_support")
        self.hovers_markdown = "markdown" in (document("hover.content_format") or ())
        self.nests_symbols = document("document_symbol.hierarchical_document_symbol_support")
        signature = "signature_help.signature_information"
        self.takes_label_offsets = document(
            f"{signature}.parameter_information.label_offset_support"
        )
        self._kinds = {
            types.SymbolKind: document("document_symbol.symbol_kind.value_set"),
            types.CompletionItemKind: document("completion.completion_item_kind.value_set"),
        }
        self.check_on_type = False
        self.debounce_seconds = 0.4
        self.blame: str | None = None
        # Our own extension shows the verdict and the results of commands itself. It also asks for
        # a fix's edits only at the moment that it applies them.
        self.is_rich = self.applies_fixes = False

    def configure(self, options: object) -> None:
        options = options.get("muc-lint", options) if isinstance(options, dict) else None
        if isinstance(options, dict):
            self.check_on_type = options.get("checkOnType", self.check_on_type) is True
            if "blame" in options:
                self.blame = options["blame"] if options["blame"] in BLAMED else None
            self.is_rich |= options.get("richClient") is True
            self.applies_fixes |= options.get("appliesFixes") is True
            if isinstance(delay := options.get("debounceMilliseconds"), int | float):
                self.debounce_seconds = delay / 1000

    def kind(self, wanted: _Kind, otherwise: _Kind) -> _Kind:
        return wanted if wanted in (self._kinds[type(wanted)] or _FIRST_KINDS) else otherwise
