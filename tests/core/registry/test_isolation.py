"""A broken plugin is reported with its package and its cause, and everything else works."""

import pytest

from tests.support.cases import EXAMPLE_4, EXAMPLES, assert_refused


def offering(hook, base, name, body):
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    offer = f"@hookimpl\ndef groomkit_{hook}(): return [Mine]"
    return f"class Mine({base}):\n    name = {name!r}\n{lines}{offer}"


def strategy(name, body):
    return offering(
        "strategies", "Strategy", name, f"def propose(self, problem, context):\n    {body}"
    )


def checker(name, body):
    return offering(
        "checkers", "Checker", name, f"def check(self, problem, design, context):\n    {body}"
    )


def bound(name, body):
    return offering(
        "bounds", "LowerBound", name, f"def bound(self, problem, wavelengths, context):\n    {body}"
    )


UNLOADABLE = {
    "no-import": ("import a_module_that_is_absent", "a_module_that_is_absent"),
    "no-syntax": ("def (", "SyntaxError"),
    "exits": ("raise SystemExit(4)", "SystemExit"),
    "misspelt": (
        "@hookimpl\ndef groomkit_strategy(): return []",
        "did you mean 'groomkit_strategies'",
    ),
    "hook-signature": ("@hookimpl\ndef groomkit_strategies(ring): return []", "wrong signature"),
    "method-signature": (
        offering("strategies", "Strategy", "s", "def propose(self): pass"),
        "wrong signature",
    ),
    "no-method": (offering("strategies", "Strategy", "s", "pass"), "lacks the method propose"),
    "a-clash": (strategy("search", "return None"), "taken by strategy search (groomkit)"),
    "hook-raises": ("@hookimpl\ndef groomkit_checkers(): raise KeyError('oops')", "oops"),
    "hook-nonsense": ("@hookimpl\ndef groomkit_bounds(): return 42", "must return a list"),
    "wrong-kind": ("@hookimpl\ndef groomkit_bounds(): return [int]", "not a groomkit.LowerBound"),
    "no-hook": ("x = 1", "implements no hook"),
}
FAILING_STRATEGIES = {
    "raises": ("raise ValueError('oops')", "oops"),
    "nonsense": ("print('noise'); return 'fifty'", "not a Design"),
    "stranger": ("return Design([[0, 40]])", "node index 40"),
    "liar": ("return Design([[0, 1]])", "infeasible"),
    "dies": ("import os; os._exit(9)", "status 9"),
    "hangs": ("import itertools; sum(itertools.count())", "ignored its time limit"),
}
MISBEHAVING = {
    "checker-raises": (checker("c1", "raise ValueError('oops')"), "oops"),
    "checker-nonsense": (checker("c2", "return True"), "not a Verdict"),
    "bound-raises": (bound("b1", "raise ValueError('oops')"), "oops"),
    "bound-nonsense": (bound("b2", "return 'many'"), "not a whole number"),
    "bound-lies": (bound("b3", "return 999"), "b3 claims a lower bound of 999"),
}


@pytest.mark.parametrize("package", UNLOADABLE)
def test_one_that_cannot_load_stays_listed(cli, installed_plugin, package):
    source, cause = UNLOADABLE[package]
    installed_plugin(package, source)
    listing = cli("plugins", "--json")
    (broken,) = listing.json["broken"]
    assert (listing.status, broken["package"]) == (0, package)
    assert cause in broken["error"]
    assert {"name": "search", "kind": "strategy", "package": "groomkit"}.items() <= next(
        p for p in listing.json["plugins"] if p["name"] == "search"
    ).items()
    assert cli("plugins", "--disable", package, "--json").json["broken"] == []


def install_all(installed_plugin):
    for package, (source, _) in (UNLOADABLE | MISBEHAVING).items():
        installed_plugin(package, source)
    for name, (body, _) in FAILING_STRATEGIES.items():
        installed_plugin(name, strategy(name, body))


def test_with_all_of_them_design_still_gives_53(cli, installed_plugin):
    install_all(installed_plugin)
    outcome = cli("design", *EXAMPLE_4, "--json")
    assert (outcome.status, outcome.json["adms"], outcome.json["lower_bound"]) == (0, 53, 53)
    for _, cause in (UNLOADABLE | MISBEHAVING).values():
        assert cause in outcome.err
    assert_refused(
        cli("design", *EXAMPLE_4, "--strategy", "raises"),
        "strategy raises (raises)",
        "oops",
        status=3,
    )
    assert cli("design", *EXAMPLE_4, "--strategy", "liar", "--json").json["verdict"] == "infeasible"


def test_compare_shows_them_as_failed_and_goes_on(cli, installed_plugin):
    install_all(installed_plugin)
    outcome = cli(
        "compare",
        *EXAMPLE_4,
        "--time-limit",
        0.2,
        "--strategy",
        ",".join([*FAILING_STRATEGIES, "cyclic"]),
        "--json",
    )
    *failed, last = outcome.json["results"]
    assert (last["status"], last["adms"]) == ("ok", 55)
    for row, (_, cause) in zip(failed, FAILING_STRATEGIES.values(), strict=True):
        assert row["status"] == "failed"
        assert cause in row["reason"]


@pytest.mark.parametrize(
    ("body", "limit", "verdict"),
    [
        ("return Verdict('feasible', 'trust me')", 11, "infeasible"),
        ("return Verdict('infeasible', 'no', [[0] * 15] * 15)", 10, "feasible"),
        ("return Verdict('infeasible', 'no')", 10, "unknown"),
    ],
)
def test_checkers_that_disagree_are_called_out(
    cli, installed_plugin, tmp_path, body, limit, verdict
):
    cli("design", *EXAMPLE_4, "-o", tmp_path / "ring.json")
    installed_plugin("rival", checker("rival", body))
    outcome = cli("check", tmp_path / "ring.json", "-t", limit, "--json")
    assert outcome.json["verdict"] == verdict
    assert "CHECKERS DISAGREE" in outcome.err
    assert "rival (rival)" in outcome.json["disagreement"]


def test_a_reader_that_raises_does_not_stop_the_others(cli, installed_plugin):
    installed_plugin(
        "bad-reader",
        offering(
            "readers",
            "Reader",
            "bad",
            "def recognises(self, source): 1 / 0\ndef read(self, source): pass",
        ),
    )
    outcome = cli("inspect", EXAMPLES / "example1.csv")
    assert (outcome.status, "bad-reader" in outcome.err) == (0, True)
