"""Every row of samples/orders/index.csv: orders, price lists and offers as they really come."""

import csv
import shlex
from collections import Counter

import pytest

import groomkit
from tests.support.cases import assert_refused
from tests.support.shared import ROOT

SAMPLES = ROOT / "tests" / "samples" / "orders"
with (SAMPLES / "index.csv").open(encoding="utf-8") as stream:
    COMMANDS = [row["command"] for row in csv.DictReader(stream)]


def told(outcome, *words, level=""):
    lines = [line for line in outcome.err.splitlines() if line.startswith(level)]
    for word in words:
        assert any(word in line for line in lines), (word, outcome.err)


def refused(*words):
    return lambda run: assert_refused(run(), *words)


def services(*words, level="", advice="", unprotected=0, sites=None, **counts):
    """Counts such as ge10=3 are of 10GE services."""

    def check(run):
        outcome = run(advice, inspects=True)
        rows = [groomkit.Service(**row) for row in outcome.json["services"]]
        found = Counter()
        for row in rows:
            found[groomkit.service_kind(row.kind).name] += row.quantity
        if counts:
            assert found == {f"{name[2:]}GE": count for name, count in counts.items()}
        assert sum(row.quantity for row in rows if not row.is_protected) == unprotected
        assert sites in (None, len(outcome.json["nodes"]))
        told(outcome, *words, level=level)

    return check


def cost(amount, *words, advice="", **fields):
    def check(run):
        outcome = run(advice)
        assert outcome.json["cost"] == amount
        assert outcome.json["verdict"] == "feasible"
        assert {key: outcome.json[key] for key in fields} == fields
        told(outcome, *words)

    return check


def cards(*words, advice="", level="", currency=None, **fields):
    """Each field has a value for each entry of the price list."""

    def check(run):
        outcome = run(advice, inspects=True)
        for key, values in fields.items():
            assert [entry.get(key) for entry in outcome.json["price_list"]] == values
        assert currency in (None, outcome.json["currency"])
        told(outcome, *words, level=level)

    return check


def matrices(*upper_halves, advice=""):
    def check(run):
        found = [own["circuits"] for own in run(advice).json["matrices"]]
        halves = [[n for i, row in enumerate(own) for n in row[i + 1 :]] for own in found]
        assert halves == list(upper_halves)

    return check


def field(key, *values):
    def check(run):
        assert [row[key] for row in run(inspects=True).json["services"]] == list(values)

    return check


def warned(*words, level="warning"):
    return lambda run: told(run(inspects=True), *words, level=level)


def two_wavelengths_at_least(run):
    plan = run("--stacked add --circuit ODU0").json
    assert len(plan["wavelengths"]) >= 2


def two_sites_on_each_wavelength(run):
    assert {len(sites) for sites in run().json["wavelengths"]} == {2}


def own_prices(run):
    text = run(as_json=False).out
    assert "83,600" in text
    assert "94,800" in text


def without_the_removed_card(run):
    outcome = run("--no-least --no-headroom")
    assert outcome.json["adms"] == 8
    told(outcome, "line 7", "Removed")


def same_refusal_from_inspect(run):
    assert "two cards at each end" in run(inspects=True).err


def seven_services(run):
    assert sum(row["quantity"] for row in run(inspects=True).json["services"]) == 7
    assert run().json["verdict"] == "feasible"


USUAL = ["4200", "15000"]
QUICK = "--no-least --no-headroom"
RIGHT = {
    "list-status.csv": [services("Ceased", "Cancelled", ge10=3, ge1=1)],
    "list-action.csv": [
        refused("Action"),
        services(advice="--column Action=action", ge10=3, ge1=2),
    ],
    "list-cease-date.csv": [warned("C2", "Cease date")],
    "list-two-rings.csv": [
        refused("Ring", "--where"),
        services(advice="--where Ring=North", ge10=3),
    ],
    "list-blank-year.csv": [services(ge10=2), cost(15400)],
    "list-years.csv": [services(ge10=7, ge1=2)],
    "list-subtotal.csv": [services(ge10=5, ge1=6, sites=3)],
    "list-subtotals.xlsx": [services(ge10=5, ge1=6, sites=3)],
    "list-struck.xlsx": [refused("row 3"), services(advice="--where struck=no", ge10=3, ge1=4)],
    "list-column-for-each-service.csv": [services(ge1=6, ge10=3, ge100=1)],
    "list-shelf-and-port.csv": [services(ge10=3, ge1=1)],
    "list-product.csv": [services(ge10=2, ge1=1, ge100=1, unprotected=2)],
    "list-row-for-each-path.csv": [services(ge10=2)],
    "list-interface-and-rate.csv": [services(ge1=2, ge10=1)],
    "list-german.csv": [services(ge10=5, ge1=4, unprotected=3)],
    "list-spanish.csv": [services(ge10=5, ge1=4, unprotected=3)],
    "list-protection-words.csv": [services(ge10=6)],
    "list-y-cable.csv": [refused("two cards at each end"), same_refusal_from_inspect],
    "list-service-names.csv": [seven_services],
    "list-spellings.csv": [warned("'Alder Prak'", "'Alder-Park'", "'St Cedar'", "--same-site")],
    "list-channels.csv": [field("wavelength", "channel 31", "channel 33", "channel 31")],
    "list-nanometres.csv": [field("wavelength", "1550.12", "1550.92", None)],
    "inventory-sides.csv": [services(ge10=1, ge1=1)],
    "inventory-kbps.csv": [services(ge10=1, ge1=1)],
    "inventory-constant-column.csv": [services(ge10=2, ge1=2)],
    "inventory-blank-rate.csv": [warned("W-2", "W-4")],
    "inventory-both-ways.csv": [warned("--add-directions", level="")],
    "file-for-each-size": [two_wavelengths_at_least],
    "error-cell-prefixed.xlsx": [refused("row 3", "#N/A")],
    "error-cell-unnumbered.xlsx": [refused("row 3", "#N/A")],
    "error-cell-indented.xlsx": [refused("row 3", "#N/A")],
    "error-cell-binary.xlsb": [refused("row 3", "#N/A")],
    "row-numbers-under-demand.csv": [matrices([8, 6, 1])],
    "two-header-rows.xlsx": [matrices([1, 0, 2], [4, 0, 6])],
    "grid-with-captions.xlsx": [matrices([3, 1, 2])],
    "gnpy-capitals.xlsx": [matrices([3, 0, 1])],
    "prices-net.csv": [cost(42600, "Net price", currency="EUR")],
    "prices-vendor.csv": [cost(42600, currency="EUR"), cards(part=["XQ-1001", "XQ-2001"])],
    "prices-discount.csv": [cost(42600)],
    "prices-quotation.xlsx": [cards(price=USUAL)],
    "prices-chassis.csv": [cards(kind=[None, None, "shelf", "optic"])],
    "prices-in-parts.csv": [
        refused("Card price", "Line optic price", "Licence price", "--column"),
        cost(
            42600,
            advice="--column 'Card price=price' --column 'Line optic price=price' "
            "--column 'Licence price=price'",
        ),
    ],
    "prices-nominal-lines.csv": [
        cards(line=["OTUC2", "OTUC4", "OTU2"], price=["21000", "34000", "4200"], currency="USD")
    ],
    "prices-two-currencies.csv": [refused("EUR", "JPY")],
    "prices-thousands-unit.csv": [cards(price=USUAL)],
    "prices-dotted.csv": [cards(price=USUAL)],
    "prices-client-types.csv": [cost(16800, cards=["ADM10", "ADM10"])],
    "prices-cages.csv": [cards("SFP+", ports=[2, 4])],
    "prices-ports-as-text.csv": [cards(ports=[8, 10])],
    "prices-muxponders.csv": [two_sites_on_each_wavelength],
    "prices-end-of-sale.csv": [cost(42600)],
    "prices-two-vendors.csv": [warned("Vendor", "--where")],
    "prices-hidden-row.xlsx": [warned("row 3", "--where hidden=no")],
    "prices-two-sheets.xlsx": [refused("2026 prices", "2027 prices", "--sheet")],
    # The index says 42,600, but this list also has muxponders, which are cheaper.
    "prices-total.csv": [cost(37600, "totals")],
    "prices-for-a-pair.csv": [cost(42600)],
    "prices-currency-in-format.xlsx": [refused("EUR", "JPY")],
    "prices-lakh.csv": [cards(price=["420000", "1500000"], currency="INR")],
    "prices-breaks.csv": [refused("not modelled", "--where")],
    "offer-bill.csv": [cost(94800, advice=QUICK)],
    "offer-site-by-card.csv": [cost(94800, advice=QUICK)],
    "offer-by-frequency.csv": [cost(94800, advice=QUICK)],
    "offer-pass-through.csv": [cost(94800, advice=QUICK)],
    "offer-removed-card.csv": [without_the_removed_card],
    "offer-own-prices.csv": [own_prices],
    "installed-short-name.csv": [warned("'Data Pk'", "--same-site 'Data Pk=Data Park'")],
    "list-open-ends.csv": [refused("lines 3")],
    "list-several-far-ends.csv": [refused("Birch, Cedar, Dale", "two ends")],
    "list-parent.csv": [services("T-1", ge10=1, ge1=1)],
    "list-site-paths.csv": [warned("Hall 1", "Hall 2", "--same-site")],
    "list-resiliency.csv": [services(ge10=3, unprotected=2)],
    "list-empty.csv": [refused("no rows")],
    "list-one-end.csv": [refused("second end")],
    "list-repeated-id.csv": [refused("W-101", "W-102")],
}


def subject(command):
    return next(word for word in command.split() if word in RIGHT)


@pytest.mark.parametrize("command", COMMANDS, ids=subject)
def test_each_row_has_its_right_result(cli, monkeypatch, command):
    monkeypatch.chdir(SAMPLES)

    def run(options="", inspects=False, as_json=True):
        name, *words = shlex.split(f"{command} {options}")
        return cli("inspect" if inspects else name, *words, *["--json"] * as_json)

    for check in RIGHT[subject(command)]:
        check(run)
