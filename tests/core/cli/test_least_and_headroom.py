"""What `check` says beside its verdict."""

import pytest

import groomkit

GRID = "Site,Ch21,Ch22,Ch23\nA,x,x,x\nB,x,x,x\n"
CAPPED = ("-g", 2, "-t", 5, "--pair-limit", 2, "--no-headroom", "--param", "effort=0.05")


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def full_grid(wavelengths):
    header = "Site," + ",".join(f"L{number + 1}" for number in range(wavelengths))
    return "\n".join([header, *(site + ",x" * wavelengths for site in "ABCD")])


def test_the_least_says_on_how_many_wavelengths_it_is_optimal(cli, file):
    offer = file("offer.csv", full_grid(5))
    assert "15 ADMs, which is optimal on 5 wavelengths or fewer" in cli("check", offer, *CAPPED).out


def test_the_least_may_use_as_many_wavelengths_as_the_offer(cli, file):
    found = cli("check", file("offer.csv", full_grid(6)), *CAPPED, "--json").json
    assert (found["least_cost"], found["bound_wavelengths"], found["excess"]) == (12, 6, 12)


@pytest.mark.parametrize(
    ("rows", "most", "status", "least"),
    [
        ("A,B,1GE,", 2, 1, 2),
        ("A,B,1GE,Ch23", 2, 1, 2),
        ("A,B,1GE,Ch23", 3, 0, 2),
        ("A,B,1GE,Ch21\nA,B,1GE,Ch23", 2, 1, 4),
        ("A,B,1GE,2\nA,B,1GE,Ch22", 2, 1, 2),
        ("A,B,1GE,1\nA,B,1GE,Ch22", 2, 1, 4),
    ],
)
def test_the_names_of_an_offer_are_not_an_installed_ring(cli, file, rows, most, status, least):
    services = file("services.csv", f"A-end,Z-end,Service,Wavelength\n{rows}\n")
    line = "check", file("offer.csv", GRID), services, "--line", "OTU2", "--max-wavelengths", most
    outcome = cli(*line, "--param", "effort=0.05", "--param", "proof_effort=0")
    assert outcome.status == status
    assert f"a cost of {least}," in outcome.out
    assert f"on {most} wavelengths or fewer" in outcome.out
    assert "installed" not in outcome.out + outcome.err


def test_headroom_on_services_is_what_can_be_sold(cli, file):
    services = file("services.csv", "A-end,Z-end,Service\nA,B,1GE\n")
    line = "check", file("offer.csv", GRID), services, "--line", "OTU2", "--no-least"
    assert "What can still be sold" in cli(*line, "--headroom").out
    assert cli(*line).status == 0
    # A released program gets the None that it was promised.
    problem = groomkit.make_problem(services, line="OTU2")
    assert groomkit.headroom(problem, groomkit.Design([[0, 1]], cards=["OTU2"])) is None


def test_headroom_that_was_asked_for_is_never_left_out(cli, file):
    line = "check", file("offer.csv", GRID), "-g", 2, "-t", 1, "--max-wavelengths", 2, "--no-least"
    assert "unknown: the design itself is infeasible" in cli(*line, "--headroom").out
