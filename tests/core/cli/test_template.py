"""The workbook that a planner fills in is the whole command line."""

import io
import json
import logging
import shutil
import subprocess
import zipfile
from functools import cache
from pathlib import Path

import click
import openpyxl
import pytest

import groomkit
from groomkit.cli import main
from groomkit.files.stated import known_options
from groomkit.jobs.make_problem import core_options
from tests.support.cases import EXAMPLES, assert_refused

QUICK = ("--strategy", "no-grooming")
SITES = [["S2"], ["S10"], ["Idle, North"], ["S1"]]
SERVICES = [["a", "S1", "S2", "10GE", 2, "none"], ["b", "S10", "S2", "1GE", 1, "1+1"]]
PRICES = [["Big", "card", "OTU4", 10], ["Small", "card", "OTU2", 3]]
THEIRS = """
import attrs, pathlib, groomkit
@attrs.frozen
class Told(groomkit.PlanStrategy):
    name = "told"
    notes: str = groomkit.option("", flags=["--tell-from"], metavar="FILE")
    def propose(self, problem, context):
        raise groomkit.InfeasibleError(f"{pathlib.Path(self.notes).read_text()} {context.seed}")
@groomkit.hookimpl
def groomkit_strategies():
    return [Told]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@cache
def template():
    groomkit.write_template("blank.xlsx")
    return Path("blank.xlsx").read_bytes()


def filled(*settings, name="ring.xlsx", edit=None, **sheets):
    """The template with a planner's rows in place of the example, and settings below the form's."""
    book = openpyxl.load_workbook(io.BytesIO(template()))
    for title, rows in ({"Sites": SITES, "Services": SERVICES, "Prices": PRICES} | sheets).items():
        if rows is not None:
            book[title].delete_rows(2, 50)
            for row in rows:
                book[title].append(row)
    for row in settings:
        book["Settings"].append(row)
    if edit:
        edit(book)
    Path(name).parent.mkdir(exist_ok=True)
    book.save(name)
    return name


FIRST_FREE = "sheet 'Settings': row 18"


def essence(name, **options):
    problem = groomkit.make_problem(name, **options)
    rows = [
        (s.id, s.source, s.target, s.kind, s.quantity, s.date) for s in problem.traffic.services
    ]
    return problem.ring, problem.cards, problem.items, problem.equipment, rows


def test_the_example_is_planned_checked_compared_and_kept_with_no_other_argument(cli):
    assert cli("template", "ring.xlsx").status == 0
    outcome = cli("design", "ring.xlsx", "-o", "plan.json", "--json")
    plan = outcome.json
    assert (plan["verdict"], plan["currency"]) == ("feasible", "EUR")
    assert plan["cost"] == plan["cost_lower_bound"] == 90420
    assert "warning" not in outcome.err
    assert "hidden" not in outcome.err
    assert cli("check", "plan.json", "ring.xlsx", "--json").json["cost"] == 90420
    assert cli("inspect", "ring.xlsx", "--json").json["nodes"] == plan["nodes"]
    kept = cli("design", "ring.xlsx", "--keep", "plan.json", "--json").json
    assert kept["wavelengths"] == plan["wavelengths"]
    (row,) = cli("compare", "ring.xlsx", *QUICK, "--json").json["results"]
    assert row["cost"] == 123820


def test_a_file_that_exists_is_lost_only_on_request(cli):
    Path("ring.xlsx").write_text("a week of typing")
    assert_refused(cli("template", "ring.xlsx"), "exists", "--overwrite")
    assert_refused(cli("design", "ring.xlsx", "-o", "./ring.xlsx"), "would replace")
    assert Path("ring.xlsx").read_text() == "a week of typing"
    assert cli("template", "ring.xlsx", "--overwrite").status == 0
    assert zipfile.is_zipfile("ring.xlsx")
    assert_refused(cli("template", "ring.csv"), ".xlsx")


def drop_down(book, title, cell):
    (rule,) = (r for r in book[title].data_validations.dataValidation if cell in r.sqref)
    sheet, cells = rule.formula1.split("!")
    return [row[0].value for row in book[sheet.strip("'")][cells] if row[0].value]


def test_every_entry_of_a_drop_down_list_is_understood(registry):
    book = openpyxl.load_workbook(io.BytesIO(template()))
    sites = [row[0] for row in book["Sites"].iter_rows(min_row=2, values_only=True)]
    assert drop_down(book, "Services", "B500") == drop_down(book, "Services", "C2") == sites
    assert all(map(groomkit.service_kind, drop_down(book, "Services", "D2")))
    kinds = [
        groomkit.Service("A", "B", "1GE", protection=p) for p in drop_down(book, "Services", "F2")
    ]
    assert [service.is_protected for service in kinds] == [True, False]
    lines = drop_down(book, "Prices", "C2")
    assert list(map(groomkit.line_name, lines)) == lines
    assert {"card", "shelf", "optic"} < set(drop_down(book, "Prices", "B2"))
    assert {"upsr", "blsr-2f"} <= set(drop_down(book, "Settings", "B2"))
    form = [row[0] for row in book["Settings"].iter_rows(min_row=2, values_only=True)]
    names = drop_down(book, "Settings", "A40")
    assert set(form) < set(names) <= set(known_options(registry, core_options()))


def test_the_sites_are_the_ring_whatever_their_names_and_even_if_idle():
    assert essence(filled())[0].nodes == ("S2", "S10", "Idle, North", "S1")
    assert groomkit.read_traffic("ring.xlsx").nodes == ("S2", "S10", "Idle, North", "S1")


def test_every_option_of_design_is_a_setting(registry):
    command = main.groomkit.get_command(None, "design")
    command.make_context("design", [], resilient_parsing=True)
    known = known_options(registry, core_options())
    for option in command.params:
        if isinstance(option, click.Option) and option.name not in ("param", "plugin"):
            for flag in option.opts:
                assert known[flag.lstrip("-")].spec.repeats == option.multiple, flag


@pytest.mark.parametrize(
    ("rows", "line"),
    [
        ([["Max wavelengths", 7], ["--seed", 3]], "--max-wavelengths 7 --seed 3"),
        ([["architecture", "blsr"], ["line", "OTU4"]], "--architecture blsr --line OTU4"),
        ([["service", "1GE=3"], ["param", "service=10GE=7"]], "--service 1GE=3 --service 10GE=7"),
        ([["where", "Id=a"], ["scale", 1.5]], "--where Id=a --scale 1.5"),
        ([["column", "Quantity=ignore"]], "--column Quantity=ignore"),
        ([["same_site", "S10=S1"], ["rearrange", "no"]], "--same-site S10=S1"),
        ([["nodes", "S1,S2,S10"]], "--nodes S1,S2,S10"),
        ([["disable", "site-cards"], ["json", True]], "--disable site-cards"),
    ],
)
def test_a_setting_does_what_its_option_does(cli, rows, line):
    plain = cli("design", filled(), *QUICK, "--json").json
    typed = cli("design", "ring.xlsx", *QUICK, "--json", *line.split()).json
    flags = [] if "disable" in line else ["--json"]
    stated = cli("design", filled(*rows, ["strategy", "no-grooming"]), *flags).json
    for plan in (plain, typed, stated):
        plan.pop("seconds", None)
    assert stated == typed
    assert "disable" in line or stated != plain


def test_a_third_partys_option_is_a_setting_with_its_path_beside_the_workbook(cli):
    Path("theirs.py").write_text(THEIRS)
    name = filled(["strategy", "told"], ["tell-from", "word.txt"], ["seed", 9], name="far/r.xlsx")
    Path("far/word.txt").write_text("hello")
    assert "hello 9" in cli("design", name, "--plugin", "theirs.py").err


def test_the_time_limit_and_the_cores_reach_the_search(cli, monkeypatch):
    seen = []
    create = groomkit.Context.create.__func__

    def noting(cls, *arguments, **keywords):
        seen.append((keywords.get("time_limit"), keywords.get("jobs")))
        return create(cls, *arguments, **keywords)

    monkeypatch.setattr(groomkit.Context, "create", classmethod(noting))
    assert cli("design", filled(["time-limit", "40.5"], ["jobs", 1]), *QUICK).status == 0
    assert seen[0] == (40.5, 1)


def test_paths_start_at_the_workbook_and_only_design_writes_the_output(cli):
    name = filled(["cards", "prices.csv"], ["output", "plan.json"], name="far/ring.xlsx")
    shutil.copy(EXAMPLES / "prices.csv", "far")
    outcome = cli("design", name, *QUICK)
    assert "sheet 'Prices' is overridden by sheet 'Settings': row 18" in outcome.err
    saved = Path("far/plan.json").read_text()
    assert set(json.loads(saved)["cards"]) <= {"ADM 10G", "Muxponder 10G"}
    assert cli("route", "far/plan.json", name).status == 0
    assert Path("far/plan.json").read_text() == saved
    more = [*SERVICES, ["c", "S1", "S10", "1GE"]]
    name = filled(["keep", "plan.json"], name=name, Services=more, Prices=[])
    assert "1 service added" in cli("design", name).out


def test_the_command_line_overrides_with_a_note_and_only_what_it_speaks_of(cli):
    name = filled(["max-wavelengths", 1], ["service", "1GE=3"], ["service", "10GE=7"])
    outcome = cli("inspect", name, "--service", "10GE=6", "--line", "OTU4", "--json")
    assert outcome.json["slots"] == {"1GE": {"OTU4": 3}, "10GE": {"OTU4": 6}}
    assert "sheet 'Settings': row 20 is overridden by --service" in outcome.err
    assert "row 19" not in outcome.err
    outcome = cli(
        "design", name, *QUICK, "--max-wavelengths", 9, "--cards", EXAMPLES / "prices.csv"
    )
    assert outcome.status == 0
    assert f"{FIRST_FREE} is overridden by --max-wavelengths" in outcome.err
    assert "sheet 'Prices' is overridden by --cards" in outcome.err


def test_python_takes_the_settings_of_the_problem_and_names_the_others(caplog):
    name = filled(["max-wavelengths", 5], ["architecture", "blsr"], ["where", "Id=a"], ["seed", 2])
    with caplog.at_level(logging.WARNING):
        problem = groomkit.make_problem(name)
    assert (problem.equipment.max_wavelengths, problem.architecture.name) == (5, "blsr")
    assert [service.id for service in problem.traffic.services] == ["a"]
    assert "give them to the job: seed" in caplog.text
    *_, equipment, rows = essence(name, max_wavelengths=8, where="Id=b")
    assert (equipment.max_wavelengths, [row[0] for row in rows]) == (8, ["b"])
    assert [service.id for service in groomkit.read_traffic(name).services] == ["a"]


def test_a_setting_that_a_command_has_no_use_for_is_no_error(cli):
    rows = [["time-limit", 60], ["effort", 0.01], ["wavelengths", 2], ["strategy", "search"]]
    name = filled(*rows)
    assert cli("design", name, "-o", "plan.json").status == 0
    for line in (["inspect"], ["check", "plan.json"], ["route", "plan.json"]):
        assert cli(*line, name).status == 0


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["time limt", 5], "did you mean 'time-limit'"),
        (["time-limit", "soon"], "must be a number"),
        (["time-limit", -1], "time limit"),
        (["jobs", 0], "jobs"),
        (["max-wavelengths", 1.5], "whole number"),
        (["max-wavelengths", 999], "256"),
        (["rearrange", None], "yes or no"),
        (["rearrange", "yes"], "--keep"),
        (["blocking", "never"], "one of"),
        (["strategy", "serch"], "did you mean 'search'"),
        (["architecture", "star"], "unknown architecture"),
        (["line", "OTU9"], "OTU9"),
        (["keep", "gone.json"], "gone.json"),
        (["cards", "gone.csv"], "gone.csv"),
        (["unit", "furlongs"], "furlongs"),
        (["decimal", "dot"], "one of"),
        (["scale", 0], "more than 0"),
        (["effort", "much"], "must be a number"),
        (["hot-spot", "S1"], "hot"),
        (["tries", 2], "belongs to"),
        (["column", "Quantity"], "HEADER=ROLE"),
        (["column", "Quantty=ignore"], "did you mean 'Quantity'"),
        (["where", "Id=z"], "keeps no row"),
        (["same-site", "S3=S1"], "S3"),
        (["sheet", "Orders"], "no sheet"),
        (["disable", "nothing"], "no plugin"),
        (["param", "effort"], "KEY=VALUE"),
        (["output", "../plan.json"], "in the folder"),
        (["output", "ring.xlsx"], ".json"),
        ([None, 5], "has no setting"),
    ],
)
def test_a_bad_setting_is_refused_with_its_sheet_row_and_cause(cli, row, cause):
    assert_refused(cli("design", filled(row)), f"ring.xlsx: {FIRST_FREE}", cause)


def test_two_values_of_one_setting_are_refused(cli):
    assert_refused(cli("inspect", filled(["seed", 1], ["seed", 2])), "row 18", "row 19")


@pytest.mark.parametrize("row", [["plugin", "theirs.py"], ["param", "plugin=theirs.py"]])
def test_a_workbook_never_loads_a_plugin(cli, row):
    Path("theirs.py").write_text("open('ran', 'w').close()")
    assert_refused(cli("design", filled(row)), FIRST_FREE, "--plugin")
    assert not Path("ran").exists()


def strike_a_site(book):
    book["Sites"]["A4"].font = openpyxl.styles.Font(strike=True)


def positions(book):
    for row, value in enumerate(["Position", 1, 3, 2, 4], 1):
        book["Sites"].cell(row, 3, value)


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            {"Sites": [["Alder"], ["Birch"]], "Services": [["a", "Alder", "Brich", "1GE"]]},
            ["sheet 'Services': row 2", "not on the sheet 'Sites'", "did you mean 'Birch'"],
        ),
        ({"Sites": [*SITES, ["s2"]]}, ["sheet 'Sites': row 6", "row 2"]),
        ({"Sites": [["S1"]]}, ["sheet 'Sites'", "at least 2"]),
        ({"Sites": [[f"S{n}"] for n in range(70)]}, ["sheet 'Sites'", "limit of 64"]),
        ({"Sites": [*SITES, ["#REF!"]]}, ["sheet 'Sites': row 6", "#REF!"]),
        ({"edit": strike_a_site}, ["sheet 'Sites': row 4", "struck"]),
        ({"Services": []}, ["has no services"]),
        ({"Prices": [["Big", "card", "OTU9", 1]]}, ["sheet 'Prices': row 2", "OTU9"]),
        ({"edit": positions}, ["sheet 'Sites': row 4", "'Position'"]),
    ],
)
def test_a_fault_on_a_sheet_is_refused_with_its_place(cli, sheets, words):
    assert_refused(cli("design", filled(**sheets)), *words)


def test_example_rows_beside_a_planners_own_get_a_warning(cli):
    def add_own(book):
        book["Services"].append(["mine", "Centre", "Airport", "1GE"])

    outcome = cli("design", filled(Sites=None, Services=None, Prices=None, edit=add_own), *QUICK)
    assert "warning: ring.xlsx: the example still counts" in outcome.err
    assert "8 rows of 'Services'" in outcome.err
    assert "6 rows of 'Prices'" in cli("inspect", filled(Prices=None)).err
    titled = filled(Sites=None, Services=None, Prices=None, edit=add_titles)
    assert "example" not in cli("inspect", titled).err
    assert "example" not in cli("inspect", filled()).err


def reverse_sheets(book):
    for sheet in book.worksheets[::-1]:
        book.move_sheet(sheet, len(book.worksheets))


def add_columns(book):
    for title in ("Sites", "Services", "Prices", "Settings"):
        book[title].insert_cols(1)
        book[title]["A1"] = "Comment"
        book[title]["A2"] = "ask Operations"


def rename_sheets(book):
    for title in ("Sites", "Services", "Prices", "Settings"):
        book[title].title = f"Our {title.lower()}"


def add_titles(book):
    for title in ("Sites", "Services", "Prices", "Settings"):
        book[title].insert_rows(1, 2)
        book[title]["A1"] = "Metro ring, second draft"


def keep_only_the_forms(book):
    del book["Start here"]
    del book["groomkit choices"]


@pytest.mark.parametrize(
    "edit", [reverse_sheets, add_columns, add_titles, rename_sheets, keep_only_the_forms]
)
def test_a_planners_edits_change_nothing(edit):
    row = ["max-wavelengths", 5]
    assert essence(filled(row, name="copy (2).dat", edit=edit)) == essence(filled(row))


def test_the_settings_may_be_deleted():
    without = filled(name="other.xlsx", edit=lambda book: book.remove(book["Settings"]))
    assert essence(without) == essence(filled())


def test_its_settings_are_never_lost_in_a_folder(cli):
    filled(name="far/ring.xlsx")
    assert_refused(cli("design", "far", "--line", "OTU4"), "ring.xlsx", "named itself")


def test_it_is_not_taken_for_a_plan_nor_a_plan_for_it(cli):
    assert cli("design", filled(), *QUICK, "-o", "plan.json").status == 0
    assert cli("report", "plan.json", "-o", "plan.xlsx").status == 0
    assert cli("design", "ring.xlsx", "--keep", "plan.xlsx").status == 0
    assert cli("design", "plan.xlsx", "--keep", "plan.xlsx").status == 0
    assert_refused(cli("design", "plan.xlsx"), "--cards")
    assert_refused(cli("design", "ring.xlsx", "--keep", "ring.xlsx"), "holds no plan")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
@pytest.mark.parametrize("ending", ["xlsx", "ods", "xls"])
def test_it_is_the_same_after_libreoffice_has_saved_it(tmp_path_factory, ending):
    Path("example.xlsx").write_bytes(template())
    names = ["example.xlsx", filled(["max-wavelengths", 5], ["where", "Id=a"])]
    profile = f"-env:UserInstallation={(tmp_path_factory.getbasetemp() / 'office').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", "again"]
    subprocess.run([*command, *names], check=True, capture_output=True, timeout=120)
    for name in names:
        assert essence(Path("again", name).with_suffix(f".{ending}")) == essence(name)
