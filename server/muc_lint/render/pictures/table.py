"""An array as a table with named rows and columns, and the cells of a core marked."""

from __future__ import annotations

from html import escape

from muc_lint.findings import Table
from muc_lint.render import markup
from muc_lint.text.phrases import counted, shortened


def table(array: Table, link: markup.Link) -> str:
    def heading(side: int, label: str | None, scope: str) -> str:
        kind = "involved" if any(key[side] == label for key in array.cells) else ""
        return f'<th scope="{scope}" class="{kind}">{markup.plain(label or "…")}</th>'

    def cell(*key: str | None) -> str:
        if None in key:
            return '<td class="gap"></td>'
        found = array.cells.get(tuple(filter(None, key)))
        if found is None:
            value = array.values.get(tuple(filter(None, key)))
            return f'<td class="value">{markup.plain(value)}</td>' if value else "<td></td>"
        tooltip = "&#10;".join(markup.plain(shortened(text)) for text in found.constraints)
        return (
            f'<td class="marked{" limited" if found.values else ""}">'
            f'<a href="{escape(link(found.span))}" title="{tooltip}">'
            f"{markup.plain(found.values or '●')}</a></td>"
        )

    first, *second = array.sides
    if second:
        rows = [["<td class='gap'></td>", *(heading(1, label, "col") for label in second[0])]]
        rows += [[heading(0, a, "row"), *(cell(a, b) for b in second[0])] for a in first]
    else:
        texts = [
            *filter(None, first),
            *array.values.values(),
            *(found.values for found in array.cells.values()),
        ]
        is_short = sum(len(text) + 2 for text in texts if text) <= 48
        count = len(first) if is_short else max(48 // (max(map(len, texts)) + 2), 1)
        rows = []
        for labels in (first[start : start + count] for start in range(0, len(first), count)):
            rows += [[heading(0, label, "col") for label in labels], list(map(cell, labels))]
    caption = f"The cells of <code>{markup.plain(array.name)}</code> that take part"
    if array.values:
        caption = f"<code>{markup.plain(array.name)}</code> in the plan"
        caption += ", with the cells of what it breaks marked" * bool(array.cells)
    elif any(found.values for found in array.cells.values()):
        caption += ", with the values that their own constraints leave"
    if array.hidden:
        caption += f" ({counted(array.hidden, 'more cell')} not shown)"
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in rows)
    return (
        f'<figure><div class="scroll"><table class="array">{body}</table></div>'
        f"<figcaption>{caption}.</figcaption></figure>"
    )
