"""A route that cannot be gets one line, with the row and the cause."""

import pytest

from tests.support.cases import assert_refused

HEAD = "A-end,Z-end,Service,Protection,Via,Second Z-end,Diverse,Path\nA,B,1GE,none,,,,\n"
RING = ("--nodes", "A,B,C,D", "--line", "OTU2")
CHAIN = ("--architecture", "chain")


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ("A,C,1GE,,E,,,", ("--hub", "B"), ["names hubs, but 'E' is no site"]),
        ("A,C,1GE,,E,,,\nA,C,1GE,,B,,,", ("--hub", "B"), ["unknown hub 'E'"]),
        ("A,C,1GE,,D,,,", ("--hub", "B"), ["D, which is not a hub", "--hub D"]),
        ("A,C,1GE,,C,,,", ("--hub", "C"), ["cannot go via C"]),
        ("A,C,1GE,none,D,,,clockwise", ("--hub", "D"), ["does not lead via D"]),
        ("A,C,1GE,1+1,,,,", CHAIN, ["a chain has one way", "'1+1'"]),
        ("A,C,1GE,none,,,,counterclockwise", CHAIN, ["counterclockwise"]),
        ("A,C,1GE,,,D,,", CHAIN, ["A is not between its homes C and D"]),
        ("A,C,1GE,1+1,,D,,", (), ["dual-homed", "'1+1'"]),
        ("A,C,1GE,,,C,,", (), ["three different sites"]),
        ("A,C,1GE,,B,D,,", ("--hub", "B"), ["is direct"]),
    ],
)
def test_a_row_that_cannot_run_as_it_says_is_named(cli, tmp_path, rows, options, words):
    (path := tmp_path / "list.csv").write_text(f"{HEAD}{rows}\n")
    assert_refused(cli("design", path, *RING, *options), "list.csv", "line 3", *words)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ("A,C,1GE,,,,up,\nB,D,1GE,,,,up,", ()),
        ("A,C,1GE,,,,up,\nA,D,1GE,,,,up,", CHAIN),
        ("A,C,1GE,,,,up,clockwise\nA,B,1GE,,,,UP,clockwise", ()),
    ],
)
def test_a_diverse_group_that_no_routing_separates_is_named(cli, tmp_path, rows, options):
    (path := tmp_path / "list.csv").write_text(f"{HEAD}{rows}\n")
    outcome = cli("design", path, *RING, *options)
    assert_refused(outcome, "list.csv", "line 4", "no routing separates", "share a span")


def test_an_unknown_hub_is_refused(cli, tmp_path):
    (path := tmp_path / "list.csv").write_text(HEAD)
    assert_refused(cli("design", path, *RING, "--hub", "E"), "--hub", "unknown site 'E'")
