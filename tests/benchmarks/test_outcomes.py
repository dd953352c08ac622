from types import SimpleNamespace

from tests.benchmarks.outcomes import Contender, Outcome, summary, table_row


def contender(*counts):
    return Contender([{"adms": n, "bound": 9, "reached": {"99": 0.1, str(n): 2.0}} for n in counts])


def outcome(name, ours, peer, target=12):
    case = SimpleNamespace(name=name, target=target, best_seen=11)
    return Outcome(case, ours, Contender(), peer)


def test_a_row_has_the_median_the_spread_and_the_times():
    row = table_row(outcome("a", contender(13, 11, 12), contender(50)))
    assert row == "| a | 12 | 11 | 12 (11–13) | 9 | 2.0 | - | - | 50 | 2.0 | 2.0 | - |"


def test_the_summary_names_every_miss_and_every_record():
    outcomes = [
        outcome("record", contender(10, 10, 12), contender(12)),
        outcome("one bad seed", contender(11, 12, 14), contender(13)),
        outcome("miss", contender(12, 13, 13), contender(20)),
    ]
    assert list(summary(outcomes)) == [
        "- The median misses the target: miss.",
        "- The median beats the best seen: record.",
        "- The medians total 35, the best seen 33.",
        "- A seed is worse than CP-SAT: one bad seed.",
    ]


def test_finding_no_design_is_not_proving_that_there_is_none():
    undecided, proved = (Contender([{"adms": adms}]) for adms in (None, "infeasible"))
    assert not outcome("a", undecided, proved, target=None).meets_target
    assert outcome("a", proved, proved, target=None).meets_target
    assert not outcome("a", proved, proved).meets_target
