"""What each code means, and what to do about it, for hosts that show rules apart from findings."""

from __future__ import annotations

# Each is a sentence of meaning, and then advice.
RULES = {
    "conflict": "This constraint cannot hold together with the others that are named. Correct or "
    "relax one of them; `muc-lint --explain` gives the argument and verified fixes.",
    "empty-domain": "A variable has no values. Widen its range, or correct the data behind it.",
    "syntax-error": "The text is not MiniZinc. The message names what was expected.",
    "unknown-name": "A name is not declared. Declare it, or correct its spelling.",
    "duplicate-name": "A name is declared, or given a value, twice. Remove or rename one.",
    "type-error": "An expression is of the wrong type. The message names the type that is needed.",
    "invalid-value": "A value does not fit its declaration. Check its size and its range.",
    "assertion-failed": "An assertion does not hold. Correct the data or the arguments it tests.",
    "overflow": "A value can go beyond 64 bits. Narrow the domains, or scale the numbers down.",
    "limit-exceeded": "The model is past a limit on size or memory. Check a smaller instance.",
    "missing-file": "An included file or a data file cannot be read. Correct its path.",
    "bad-configuration": "A key or a value of the configuration is wrong. Correct or remove it.",
    "unexpected-sat": "A model marked `expect-unsat` has a solution. Restore the constraint that "
    "ruled it out, or remove the mark.",
    "unreadable-file": "The file cannot be read. Check its path, permissions and encoding.",
    "internal-error": "muc-lint failed on this file. Please report it, with the model.",
    "program-failed": "The program given to `--run` failed, or solved no CP-SAT model. Run it "
    "by itself to see why.",
    "undecided": "There is no verdict, or a search was cut short. Try a larger `--time-limit`.",
    "unsupported": "A constraint was skipped, for a feature that muc-lint lacks. A conflict among "
    "the rest is still real, but no solution is claimed.",
    "missing-data": "The model was not checked, since parameters have no value. Name its data "
    "file in a `% muc-lint: data=FILE` comment.",
    "bad-directive": "A `% muc-lint:` comment is misspelt or misplaced. Correct or remove it.",
    "index-out-of-range": "A constant index is outside its array. The condition around it is "
    "false, so correct the index.",
    "unguarded-index": "An index can leave its array, which silently rules out those values. "
    "Guard the access, or declare the range that is meant.",
    "forced-condition": "A loop's index leaves its array in a branch of an `if` on variables, "
    "which silently rules that branch out. Shorten the loop, or guard the access.",
    "shadowed-name": "A loop variable hides another name that the loop seems to need. Rename "
    "the loop variable.",
    "missing-brackets": "An implication binds more loosely than its layout or meaning suggests. "
    "Add brackets to say which reading is meant.",
    "never-true": "A condition can never hold, so what depends on it has no effect. Correct the "
    "condition or the domain, or remove the branch.",
    "empty-forall": "A `forall` runs over an empty range, and requires nothing. Check its ends.",
    "always-true": "A constraint holds whatever the values. Check its operands, or remove it.",
    "duplicate-constraint": "A constraint repeats an earlier one. Correct or remove the copy.",
    "unused-variable": "Nothing mentions this variable. Constrain it, or remove it.",
}


def rule(code: str) -> tuple[str, str]:
    """The meaning, and the advice."""
    meaning, _, advice = RULES.get(code, "See the message. It names the cause.").partition(". ")
    return f"{meaning}.", advice
