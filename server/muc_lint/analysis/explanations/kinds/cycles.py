"""Differences that go round in a circle."""

from __future__ import annotations

from muc_engine.reasoning.kinds.cycles import Cycle
from muc_lint.analysis.explanations.kinds import TIMELESS, Setting
from muc_lint.analysis.explanations.phrasing import Paragraph, Sentence

# A longer cycle shows its first few links and its last.
_CYCLE_FIRST_LINKS = 3


def tell(cycle: Cycle, setting: Setting) -> Paragraph:
    phrasing, links = setting.phrasing, cycle.links
    members = [phrasing.member(setting.sources[link.constraint]) for link in links]
    start = min(range(len(links)), key=lambda i: member.position if (member := members[i]) else 0)
    links = links[start:] + links[:start]
    pieces = setting.pieces([link.constraint for link in links])
    shown = links if len(links) <= 6 else [*links[:_CYCLE_FIRST_LINKS], links[-1]]
    names = [phrasing.text(link.before, setting.sources[link.constraint])[1:-1] for link in shown]
    gaps = [link.gap for link in links]
    if min(gaps) >= 0:
        hops = [
            f"{name} {'<' if link.gap else '<='} " for name, link in zip(names, shown, strict=True)
        ]
        if len(shown) < len(links):
            hops.insert(
                _CYCLE_FIRST_LINKS,
                f"... {'<' if any(gaps[_CYCLE_FIRST_LINKS:-1]) else '<='} ",
            )
        circle = f"a cycle: `{''.join(hops)}{names[0]}`"
    else:
        total = sum(gaps)
        circle = f"a cycle that adds up to `{names[0]} + {total} <= {names[0]}`"
    lines = [*phrasing.instances(pieces, setting.brevity.fold_from), Sentence(f"which is {circle}")]
    return Paragraph(
        (),
        lines,
        f"{phrasing.who(pieces, 'form')} {circle}{setting.given()}",
        difficulty=TIMELESS * (len(links) > 2),
    )
