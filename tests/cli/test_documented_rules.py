"""Each example in the page of rules draws the code that it illustrates."""

import re

import pytest

from checks import ROOT, check, codes

PAGE = (ROOT / "docs" / "rules.md").read_text()
EXAMPLES = re.findall(r"(?m)^\| `([\w-]+)` \| [^|]+ \| `([^`]+)` \|", PAGE)
DECLARED = "var 0..9: x; var 0..9: y; array[1..3] of var 0..9: a; output [show([x, y] ++ a)];\n"


@pytest.mark.parametrize(("code", "example"), EXAMPLES)
def test_an_example_draws_its_code(code, example):
    assert code in codes(check(f"{DECLARED}{example}\n"))
