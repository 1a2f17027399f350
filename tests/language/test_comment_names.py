import pytest

from checks import check

NAMES = {
    "% an even share\nconstraint x > 9;": "an even share",
    "constraint x > 9; % an even share": "an even share",
    "/* an even share */\nconstraint x > 9;": "an even share",
    "% 3. Rest after a\n% night shift. It is the law.\nconstraint x > 9;": "Rest after a night shift",
    "% rest\n% muc-lint: ignore[always-true]\nconstraint x > 9;": "rest",
    "% ======\n% rest\nconstraint x > 9;": "rest",
    "% both\nconstraint x > 0 /\\ % low\n  x > 9; % high": "high",
    "% both\nconstraint x > 0 /\\ % low\n  x > 9;": "both",
    '% rest\nconstraint :: "named" x > 9;': "named",
    "% -------\nconstraint x > 9;": None,
    "% --- Rules of the ward ---\nconstraint x > 9;": None,
    "%%%%%%\n% Staffing\n%%%%%%\nconstraint x > 9;": None,
    "% Constraints\nconstraint x > 9;": None,
    "% Staffing\n\nconstraint x > 9;": None,
    "% constraint x > 3;\nconstraint x > 9;": None,
    "constraint x > 0; % positive\nconstraint x > 9;": None,
}


@pytest.mark.parametrize("text", NAMES)
def test_a_comment_names_its_constraint(text):
    (member,) = check(f"var 0..9: x;\n{text}").cores[0].members
    assert member.label == NAMES[text]
