import re
import shlex
import shutil

import pytest

import groomkit
from groomkit_builtin.readers.tables.equipment import (
    grids as equipment_grids,
    lists as equipment_lists,
)
from groomkit_builtin.readers.tables.lists.roles import LIST_ROLES
from groomkit_builtin.readers.tables.prices import columns as price_columns
from tests.docs import generated
from tests.support.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("name", generated.PAGES)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text() == generated.page_text(name), (
        "run: python -m tests.docs.generated"
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


@pytest.mark.parametrize(
    ("heading", "roles"),
    [
        ("In a list", LIST_ROLES),
        ("In a price list", price_columns._ROLES),
        ("In an offer or an installed ring", equipment_lists._ROLES | equipment_grids._ROLES),
    ],
    ids=["list", "prices", "equipment"],
)
def test_the_manual_names_every_role_of_a_column(heading, roles):
    page = (ROOT / "docs" / "reading-files.md").read_text()
    section = page.partition(f"### {heading}\n")[2].partition("\n#")[0]
    assert set(re.findall(r"`([a-z-]+)`", section)) == {name.replace("_", "-") for name in roles}


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.name
)
def test_commands_print_what_the_page_shows(cli, in_a_copy, page):
    for block in blocks(page, "console"):
        for line, shown in re.findall(r"(?m)^\$ groomkit (.*)\n((?:(?!\$ ).*\n)*)", block):
            outcome = cli(*shlex.split(line))
            expected = (1, 2) if shown.startswith("error:") else (0, 1)
            assert outcome.status in expected, outcome.err
            printed = " ".join((outcome.out + outcome.err).split())
            for part in re.split(r"\n|\.\.\.", shown):
                assert " ".join(part.split()) in printed, line


@pytest.mark.parametrize("name", ["README.md", "docs/python.md"])
def test_python_examples_run(in_a_copy, capsys, name):
    exec("\n".join(blocks(ROOT / name, "python")), {"__name__": "example"})
    assert "feasible" in capsys.readouterr().out


def test_the_walk_through_shows_the_whole_example():
    (shown,) = blocks(ROOT / "docs" / "writing-a-priced-strategy.md", "python")
    assert shown == (ROOT / "docs" / "examples" / "first_fit.py").read_text()


@pytest.mark.parametrize("example", range(4), ids=["bound", "checker", "architecture", "reader"])
def test_a_worked_plugin_loads_and_passes_its_suite(tmp_path, example):
    code, test = blocks(ROOT / "docs" / "writing-other-plugins.md", "python")[2 * example :][:2]
    (file := tmp_path / "example.py").write_text(code)
    (registry := groomkit.Registry()).load_file(file)
    assert (len(registry.entries), registry.broken) == (1, [])
    exec(code + test, names := {"__name__": "example"})
    (suite,) = (thing() for name, thing in names.items() if name.startswith("Test"))
    for name in dir(suite):
        if name.startswith("test_"):
            getattr(suite, name)()
