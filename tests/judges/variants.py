"""Each global in calls.tsv again, on arrays that are shifted, short or empty.

`python -m judges.variants` in tests/ asks MiniZinc 2.10 about those that variants.tsv lacks.
"""

import re
from pathlib import Path

from judges import Current
from judges.calls import Call, calls, summary
from muc_grammar.library import catalogue
from muc_grammar.syntax import nodes
from muc_grammar.syntax.chunks import Chunk

TABLE = Path(__file__).with_name("variants.tsv")
ASSERTED, REFUSED = "asserted", "refused"
_NAMED_LENGTHS = {"ns": 3, "es": 4, "FROM": 4, "TO": 4, "W": 4, "SETS": 4}


def _arrays(text):
    """The place and the shape of each array that the call's first global is given."""
    chunk = Chunk(f"constraint {text}")
    for node in chunk.items[0].walk():
        overloads = catalogue.functions(node.callee.name) if isinstance(node, nodes.Call) else ()
        if any(map(catalogue.is_global, overloads)):
            for argument in node.arguments:
                start, end = (
                    at - chunk.base - len("constraint ") for at in (argument.start, argument.end)
                )
                name = getattr(argument, "name", "")
                if isinstance(argument, nodes.ArrayLiteral) and not argument.keys:
                    yield start, end, argument.shape
                elif name in _NAMED_LENGTHS or name == "NEXT":
                    yield start, end, (3, 3) if name == "NEXT" else (_NAMED_LENGTHS[name],)
            return


def _shifted(text, shape):
    return f"array{len(shape)}d({', '.join(f'0..{size - 1}' for size in shape)}, {text})"


def _shortened(text, shape):
    return f"{text}[1..{shape[0] - 1}{', ..' * (len(shape) - 1)}]"


def _emptied(text, shape):
    return f"{text}[1..0{', ..' * (len(shape) - 1)}]"


def variants_of(text):
    def changed(change, chosen):
        result = text
        for start, end, shape in reversed(chosen):
            result = result[:start] + change(text[start:end], shape) + result[end:]
        return result

    arrays = list(_arrays(text))
    found = [changed(change, arrays) for change in (_shifted, _emptied) if arrays]
    if len(arrays) > 1:
        found += [changed(c, [array]) for c in (_shifted, _shortened) for array in arrays]
    return found


def variants():
    """Their summary is empty if MiniZinc has not been asked."""
    known = dict(line.split("\t") for line in TABLE.read_text().splitlines())
    forms = {}  # one call for each global and each list of arrays
    for call in calls():
        if arrays := list(_arrays(call.text)):
            name = re.findall(r"\w+(?=\()", call.text[: arrays[0][0]])[-1]
            forms.setdefault((catalogue.functions(name) or [name])[0], {}).setdefault(
                len(arrays), call
            )
    chosen = [call for form in forms.values() for call in form.values()]
    texts = dict.fromkeys(text for call in chosen for text in variants_of(call.text))
    return [Call(f"{text}\t{known.get(text, '')}") for text in texts]


def _asked(call, judge):
    # The call's own file first, since all of globals.mzn would take most of the time.
    whole, name = call.header, re.search(r"\w+(?=\()", call.text)[0]
    own = [f"{name}.mzn"] * catalogue.hides_own_file(f"{name}.mzn")
    for file in (*own, "globals.mzn"):
        call.header = whole.replace("globals.mzn", file)
        try:
            return summary(call.solutions(judge))
        except AssertionError as error:
            if "no function or predicate" not in str(error):
                return ASSERTED if "assertion failed" in str(error).lower() else REFUSED
    return REFUSED


if __name__ == "__main__":
    judge, table = Current(), variants()
    for call in table:
        if not call.summary:
            call.summary = _asked(call, judge)
            TABLE.write_text("".join(f"{call.text}\t{call.summary}\n" for call in table))
    judge.close()
