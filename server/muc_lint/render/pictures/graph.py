"""A core as a graph: its constraints on the left, joined to their variables on the right.

A large core is drawn coarsely: a box for each line, and a node for each array.
"""

from __future__ import annotations

from html import escape
from typing import NamedTuple

from muc_grammar.text.source import Span
from muc_lint.findings import Core, Member
from muc_lint.render import markup
from muc_lint.render.columns import fitting, width, wrapped
from muc_lint.render.pictures import layout
from muc_lint.text.phrases import counted, shortened

# In each column, so that the graph can be seen whole.
_GRAPH_MAX_BOXES = 20

_LINE, _PADDING, _GAP, _CHANNEL, _BORDER = 16, 7, 10, 48, 2  # in pixels


class _Node(NamedTuple):
    kind: str
    heading: str
    text: str
    span: Span


class _Graph(NamedTuple):
    constraints: list[_Node]
    variables: list[_Node]
    edges: list[layout.Edge]


def _constraint(member: Member, kind: str, text: str) -> _Node:
    return _Node(kind, member.label or f"line {member.site.line}", text, member.site)


def _detailed(core: Core) -> _Graph:
    index = {name: position for position, name in enumerate(core.declarations)}
    members = core.members + core.hard
    return _Graph(
        [_constraint(member, "constraint", member.text) for member in core.members]
        + [_constraint(member, "constraint hard", member.text) for member in core.hard],
        [_Node("variable", "", name, place.span) for name, place in core.declarations.items()],
        [(box, index[name]) for box, member in enumerate(members) for name in member.variables],
    )


def _coarse(core: Core) -> _Graph:
    sites = list(core.sites.values())[:_GRAPH_MAX_BOXES]
    reached = [
        dict.fromkeys(core.declarations[name] for member in members for name in member.variables)
        for members in sites
    ]
    arrays = list(dict.fromkeys(place for places in reached for place in places))[:_GRAPH_MAX_BOXES]
    texts = [m[0].text if len(m) == 1 else counted(len(m), "constraint") for m in sites]
    return _Graph(
        [_constraint(m[0], "constraint", text) for m, text in zip(sites, texts, strict=True)],
        [_Node("variable", "", name, span) for span, name in arrays],
        [(i, j) for i, places in enumerate(reached) for j, a in enumerate(arrays) if a in places],
    )


def _lines(text: str, room: int, most: int) -> list[str]:
    lines = wrapped(shortened(text, 2 * most * room), room)
    if len(lines) > most:
        last = lines[most - 1]
        lines[most - 1 :] = [f"{last[: fitting(last, room - 1)]}…"]
    return lines


class _Column:
    def __init__(self, nodes: list[_Node], room: int) -> None:
        self.nodes = nodes
        self.lines = [
            (_lines(node.heading, room, 1) if node.heading else []) + _lines(node.text, room, 3)
            for node in nodes
        ]
        self.characters = max((width(line) for lines in self.lines for line in lines), default=0)
        self.width = self.characters * markup.CHARACTER_WIDTH + 2 * _PADDING
        self.heights = [len(lines) * _LINE + 1.5 * _PADDING for lines in self.lines]

    def box(self, number: int, left: float, top: float, link: markup.Link) -> str:
        node, radius = self.nodes[number], 3 if self.nodes[number].heading else 13
        tooltip = shortened(": ".join(filter(None, (node.heading, node.text))), 400)
        labels = [
            markup.label(
                left + _PADDING,
                top + (row + 1) * _LINE + 1,
                line,
                "heading" if node.heading and not row else "",
            )
            for row, line in enumerate(self.lines[number])
        ]
        frame = markup.rectangle(left, top, self.width, self.heights[number], f'rx="{radius}"')
        return (
            f'<a class="{node.kind}" href="{escape(link(node.span))}">'
            f"<title>{markup.plain(tooltip)}</title>{frame}{''.join(labels)}</a>"
        )


def graph(core: Core, link: markup.Link) -> str:
    is_small = max(len(core.members) + len(core.hard), len(core.declarations)) <= _GRAPH_MAX_BOXES
    shape = _detailed(core) if is_small else _coarse(core)
    if len(shape.edges) > 80:
        shape = _coarse(core)
    right = _Column(shape.variables, room=18)
    spare = markup.PICTURE_WIDTH - right.width - _CHANNEL - 2 * (_PADDING + _BORDER)
    left = _Column(shape.constraints, int(spare / markup.CHARACTER_WIDTH))
    tops = layout.tops((left.heights, right.heights), shape.edges, _GAP)
    left_tops, right_tops = ([top + _BORDER for top in column] for column in tops)
    start = _BORDER + left.width
    end = min(start + 2 * _CHANNEL, markup.PICTURE_WIDTH - right.width - _BORDER)
    middle, parts = (start + end) / 2, []
    for box, top in enumerate(left_tops):
        y = top + left.heights[box] / 2
        ends = [right_tops[j] + right.heights[j] / 2 for i, j in shape.edges if i == box]
        curves = "".join(
            f"M{start:.0f} {y:.0f}C{middle:.0f} {y:.0f} {middle:.0f} {to:.0f} {end:.0f} {to:.0f}"
            for to in ends
        )
        parts.append(f'<g><path d="{curves}"/>{left.box(box, _BORDER, top, link)}</g>')
    parts += [right.box(box, end, top, link) for box, top in enumerate(right_tops)]
    boxes = zip(left_tops + right_tops, left.heights + right.heights, strict=True)
    size = end + right.width + _BORDER, max(top + height for top, height in boxes) + _BORDER
    return markup.svg("graph", "The conflict as a constraint graph", *size, "".join(parts))
