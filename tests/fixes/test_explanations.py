from checks import CASES, ROOT, check


def explanation(text):
    return [
        (line.claim, line.reason, line.span and line.span.line)
        for line in check(text, explain=True).cores[0].explanation
    ]


def claims(text):
    return [claim for claim, _, _ in explanation(text)]


def test_a_chain_in_the_models_own_names():
    text = (CASES / "horizon-too-short.csp").read_text()
    text = text.replace("constraint forall(a", 'constraint :: "order" forall(a')
    assert explanation(
        text.replace("constraint forall(t", 'constraint :: "deadline" forall(t')
    ) == [
        ("start[Cut] >= 0", "its domain", 5),
        ("start[Weld] >= 3", "order, a = Cut, b = Weld", 6),
        ("start[Paint] >= 8", "order, a = Weld, b = Paint", 6),
        ("but start[Paint] <= 6", "deadline, t = Paint", 7),
    ]


def test_a_cycle_is_said_as_a_cycle():
    assert (
        claims((CASES / "paper-figure-1.csp").read_text())[-1] == "which is a cycle: i < j < k < i"
    )


def test_a_global_is_narrowed_to_the_variables_at_fault():
    text = (
        "array[1..3] of var 1..2: a; array[1..9] of var 1..99: b; constraint all_different(b ++ a);"
    )
    assert (
        claims(text)[-1]
        == "but these 3 variables must differ, and share 2 values, 1..2: a[1], a[2] and a[3]"
    )


def test_demand_above_capacity_is_added_up():
    text = """array[1..6, 1..7] of var 0..1: on;
        constraint forall(d in 1..7)(sum(on[.., d]) >= 4); constraint forall(n in 1..6)(sum(on[n, ..]) <= 4);"""
    assert claims(text)[-1].startswith("but added up, the constraints give")


def test_cases_are_split_where_propagation_stalls():
    text = (ROOT / "examples" / "frequency-plan.csp").read_text()
    report = check(text, data=(ROOT / "examples" / "frequency-plan.dzn").read_text(), explain=True)
    cases = [line.claim for line in report.cores[0].explanation if line.claim.startswith("if ")]
    assert cases == ["if channel[Hill] <= 4:", "if channel[Hill] >= 5:"]


def test_without_a_short_chain_solutions_of_the_rest_are_shown():
    found = claims((CASES / "long-chain.csp").read_text().replace("n = 20000", "n = 100"))
    assert found[0].startswith("No short chain")
    assert found[2] == "without on[1]:" and found[3].startswith("on[1] = false, on[2] = false")
