import pytest

from tests.support.cases import EXAMPLES


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (["design"], "no traffic"),
        (["design", "--nodes", "A", "B", "C", "-g", 4, "-t", 2], "put commas between names"),
        (["check", EXAMPLES / "example2.csv", "ring.json"], "name the design first"),
    ],
)
def test_a_beginners_slip_gets_the_advice_that_mends_it(cli, line, words):
    outcome = cli(*line)
    assert (outcome.status, words in outcome.err) == (2, True), outcome.err


def test_a_design_with_no_bound_says_so(cli):
    outcome = cli(
        "design", "--nodes", 8, "-g", 4, "-t", 2, "--disable", "bounds", "--strategy=paper"
    )
    assert "Lower bound  none is known" in outcome.out


def test_help_opens_with_examples_and_the_usual_options(cli):
    text = cli("design", "--help").out
    places = [text.index(word) for word in ("Examples:", "  --nodes", "  -t,", "  --hot-spot")]
    assert places == sorted(places)


def test_plugins_that_share_a_name_say_what_each_is_for(cli):
    plugins = cli("plugins", "--json").json["plugins"]
    assert len({(p["kind"], p["name"], p["scope"]) for p in plugins}) == len(plugins)
    (priced,) = (
        p for p in plugins if p["name"] == "search" and p["required_features"] == ["prices"]
    )
    assert priced["scope"] == "only with prices; any architecture; any blocking"
    assert priced["blocking"] == ["*"]
    assert priced["scope"] in cli("plugins", "search").out


def test_the_help_of_design_opens_with_what_a_planner_needs(cli):
    lines = cli("design", "--help").out.splitlines()
    flags = [line.split()[0] for line in lines if line.startswith("  -")]
    assert flags[:5] == ["--cards", "--nodes", "--reserve", "--keep", "-o,"]
    assert len(flags) == len(set(flags))
    older = lines.index("Other spellings of --column:")
    assert not any("-column NAME" in line for line in lines[:older])
    assert any("--sheet" in line for line in lines[:40])


@pytest.mark.parametrize(("name", "is_warned"), [("plan.XLSX", True), ("plan.json", False)])
def test_a_design_saved_under_the_name_of_a_workbook_is_warned_of(cli, tmp_path, name, is_warned):
    line = "design --nodes 3 -g 2 -t 1 --strategy no-grooming -o"
    outcome = cli(*line.split(), tmp_path / name)
    assert ("groomkit report" in outcome.err) == is_warned
    assert (tmp_path / name).read_text().startswith("{")
