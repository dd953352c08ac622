"""Clean lists, price lists and offers, dressed in the layouts in which they really come.

A table is a list of rows, each a dict by role. A dressing changes its rows, its headers or what
stands around it, and never what it means.
"""

import csv
import io
from decimal import Decimal
from itertools import combinations

import attrs

from tests.support import forms

SITES = ["Alder", "Birch Hill", "Köthen", "St. Dale", "Elm-on-Sea", "Fir, North"]


class Amount(Decimal):
    """A price, which each number style writes in its own way."""


@attrs.define
class Sheet:
    rows: list
    headers: dict
    above: list = attrs.Factory(list)
    below: list = attrs.Factory(list)
    currency: str = ""

    def add(self, role, header, value):
        self.headers[role] = header
        for number, row in enumerate(self.rows):
            row.setdefault(role, value(number, row) if callable(value) else value)

    def insert(self, draw, **changes):
        """A row like another, which must not count."""
        row = {**draw.choice([row for row in self.rows if not row.get("aside")]), **changes}
        self.rows.insert(draw.randrange(1, len(self.rows) + 1), {**row, "aside": True})

    def cells(self):
        body = [[row.get(role, "") for role in self.headers] for row in self.rows]
        return [*self.above, list(self.headers.values()), *body, *self.below]


def clean_list(draw):
    pairs = draw.sample(list(combinations(draw.sample(SITES, 4), 2)), 5)
    rows = [
        {
            "a": a,
            "z": z,
            "service": draw.choice(["1GE", "10GE", "STM-16"]),
            "quantity": draw.randint(1, 9),
            "protection": ["1+1", "none"][number % 2],
        }
        for number, (a, z) in enumerate(pairs)
    ]
    names = ["A-end", "Z-end", "Service", "Quantity", "Protection"]
    return Sheet(rows, dict(zip(rows[0], names, strict=True)))


def clean_prices(draw):
    rows = [
        {"card": card, "line": line, "price": Amount(draw.randint(11, 300) * 120), "ports": ports}
        for card, line, ports in [("ADM10", "OTU2", 8), ("ADM40", "OTU3", 12), ("XP", "OTU4", 16)]
    ]
    return Sheet(rows, {role: role for role in rows[0]})


def clean_offer(draw):
    rows = [
        {"site": site, "wavelength": wavelength, "card": card}
        for wavelength, card in enumerate(["ADM 100G", "ADM 10G", "ADM 10G"], 1)
        for site in draw.sample(SITES[:4], 3)
    ]
    return Sheet(rows, {"site": "Site", "wavelength": "Wavelength", "card": "Card"})


def renamed(*choices):
    def other_headers(sheet, draw):
        sheet.headers |= {k: v for k, v in draw.choice(choices).items() if k in sheet.headers}

    return other_headers


def titles(sheet, draw):
    sheet.above += [[draw.choice(["North ring", "Issue 3, draft"])], ["Not for publication"], []]


def footnote(sheet, draw):
    sheet.below += [[], ["Subject to survey and to contract"]]


def remarks(sheet, draw):
    sheet.add("remarks", "Remarks", lambda *_: draw.choice(["", "agreed", "ask again"]))


def row_numbers(sheet, draw):
    sheet.add("number", "#", lambda number, _: number + 1)
    sheet.headers = {"number": "#", **sheet.headers}


def other_order(sheet, draw):
    if 1 not in sheet.headers:  # a grid's wavelengths count from the left
        sheet.headers = dict(draw.sample(list(sheet.headers.items()), len(sheet.headers)))


def capitals(sheet, draw):
    sheet.headers = {role: header.upper() for role, header in sheet.headers.items()}


def ended_rows(sheet, draw):
    header = draw.choice(["Status", "State", "Stand"])
    sheet.add("status", header, lambda *_: draw.choice(["Active", "Planned", "In service"]))
    sheet.insert(draw, status=draw.choice(["Ceased", "Cancelled", "Removed", "On hold"]))


def second_ring(sheet, draw):
    sheet.add("ring", "Ring", "North")
    ends = {"a": "Gorse", "z": "Hazel"} if "a" in sheet.headers else {"site": "Gorse"}
    sheet.insert(draw, ring="South", **ends)


def circuit_ids(sheet, draw):
    sheet.add("id", "Circuit ID", lambda number, _: f"W-{101 + number}")


def riders(sheet, draw):
    circuit_ids(sheet, draw)
    sheet.add("parent", "Parent circuit", "")
    parent = next(row for row in sheet.rows if not row.get("aside"))
    sheet.rows.append({**parent, "id": "V-1", "parent": parent["id"], "aside": True})


def actions(sheet, draw):
    sheet.add("action", "Action", lambda *_: draw.choice(["Add", "New"]))


def cease_dates(sheet, draw):
    sheet.add("ceased", "Cease date", "")
    sheet.insert(draw, ceased="2019-06-30")


def open_end(sheet, draw):
    sheet.insert(draw, z=draw.choice(["TBD", "?", "n/a"]))


def mistyped_site(sheet, draw):
    role = "a" if "a" in sheet.headers else "site"
    sites = [row[role] for row in sheet.rows if not row.get("aside")]
    row = next((row for row in reversed(sheet.rows) if sites.count(row[role]) > 2), None)
    if row and not row.get("aside"):
        row[role] = row[role][:2] + row[role][3] + row[role][2] + row[role][4:]


def protection_words(sheet, draw):
    yes, no = draw.choice([("Protected", "Unprotected"), ("SNCP", "1+0"), ("ja", "nein")])
    for row in sheet.rows:
        row["protection"] = yes if row["protection"] == "1+1" else no


def totals(sheet, draw):
    summed = "quantity" if "a" in sheet.headers else "price"
    label = next(role for role in ("a", "card") if role in sheet.headers)
    total = sum(row[summed] for row in sheet.rows)
    total = Amount(total) if summed == "price" else total
    sheet.rows.append({label: draw.choice(["Total", "Grand total"]), summed: total, "aside": True})


def subtotals(sheet, draw):
    row = sheet.rows[0]
    total = {"a": f"{row['a']} Total", "z": "All", "service": row["service"], "aside": True}
    sheet.rows.insert(1, {**total, "quantity": row["quantity"]})


def rates_for_services(sheet, draw):
    """As an inventory gives them."""
    sheet.headers["service"] = "Commit rate (Kbps)"
    for row in sheet.rows:
        row["service"] = {"1GE": 10**6, "10GE": 10**7, "STM-16": 2488320}[row["service"]]


def column_for_each_service(sheet, draw):
    if sheet.headers["service"] != "Commit rate (Kbps)":
        for kind in ("1GE", "10GE", "STM-16"):
            header = draw.choice(["{}", "Quantity_{}"]).format(kind)
            sheet.add(kind, header, "")
            for row in sheet.rows:
                row[kind] = row["quantity"] if row.get("service") == kind else ""
        del sheet.headers["service"], sheet.headers["quantity"]


def price_of_a_pair(sheet, draw):
    sheet.add("per", "per", "each")
    sheet.rows[0] |= {"per": "pair", "price": Amount(2 * sheet.rows[0]["price"])}


def grid_of_sites(sheet, draw):
    if len(sheet.headers) == 3:
        sites = {}
        for row in sheet.rows:
            sites.setdefault(row["site"], {"site": row["site"]})[row["wavelength"]] = row["card"]
        sheet.rows = list(sites.values())
        sheet.headers = {"site": sheet.headers["site"]}
        for number in (1, 2, 3):
            sheet.add(number, f"Wavelength {number}", draw.choice(["", "-", "pass", "express"]))


def discount(sheet, draw):
    sheet.add("list", "List price", lambda _, row: Amount(row["price"] * 5 / 3))
    sheet.add("discount", *draw.choice([("Discount %", 40), ("Discount", "40%")]))
    if draw.random() < 0.5:
        sheet.headers["price"] = "Net price"
    else:
        del sheet.headers["price"]


def price_in_parts(sheet, draw):
    if "list" not in sheet.headers:
        sheet.add("licence", "Licence price", Amount(240))
        for row in sheet.rows:
            row["price"] = Amount(row["price"] - 240)


def quotation(sheet, draw):
    sheet.add("part", "Part number", lambda number, _: f"XQ-{1001 + number}")
    sheet.add("count", "Qty", 4)
    sheet.add("sum", "Total price", lambda _, row: Amount(row["price"] * 4))


def second_vendor(sheet, draw):
    sheet.add("vendor", "Vendor", "Quux")
    sheet.insert(draw, vendor="Zork", card="Z-10", part="Z-1")


def nominal_lines(sheet, draw):
    for row in sheet.rows:
        row["line"] = {"OTU2": "10G", "OTU3": "40G", "OTU4": "100G"}[row["line"]]


def currency(sheet, draw):
    sheet.currency = draw.choice(["{} €", "€{}", "EUR {}"])


def quantities_of_one(sheet, draw):
    sheet.add("count", "Qty", 1)


AROUND = [titles, footnote, remarks, row_numbers, other_order, capitals]
ENDS = ("a", "z", "service", "quantity", "protection")
LIST_HEADERS = [
    ("Side A", "Side Z", "Interface", "Qty", "Resiliency"),
    ("From", "To", "Service type", "Count", "Protected"),
    ("Standort A", "Standort B", "Dienst", "Anzahl", "Schutz"),
    ("Origen", "Destino", "Servicio", "Cantidad", "Protección"),
    ("A-end", "Z-end", "Service", "Lots", "Protection"),
]
PRICE_HEADERS = [
    {"card": "Model", "line": "Line rate", "price": "Unit price", "ports": "Client ports"},
    {"card": "Description", "line": "Line", "price": "Price (EUR)"},
    {"card": "Karte", "price": "Preis"},
]
OFFER_HEADERS = [{"site": "Node", "card": "Item"}, {"site": "Standort", "wavelength": "Lambda"}]
# In the order in which they are put on.
TABLES = {
    "list": (
        clean_list,
        [
            renamed(*(dict(zip(ENDS, names, strict=True)) for names in LIST_HEADERS)),
            *(protection_words, mistyped_site, ended_rows, second_ring, actions, cease_dates),
            *(open_end, circuit_ids, riders, subtotals, rates_for_services, totals),
            *(column_for_each_service, *AROUND),
        ],
    ),
    "prices": (
        clean_prices,
        [
            renamed(*PRICE_HEADERS),
            *(nominal_lines, price_of_a_pair, discount, price_in_parts, quotation, second_vendor),
            *(currency, totals, *AROUND),
        ],
    ),
    "offer": (
        clean_offer,
        [
            renamed(*OFFER_HEADERS),
            ended_rows,
            second_ring,
            quantities_of_one,
            grid_of_sites,
            *AROUND,
        ],
    ),
}
NUMBER_STYLES = [
    "{:.0f}".format,
    "{:,.2f}".format,
    lambda amount: f"{amount:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda amount: f"{amount:,.0f}".replace(",", "."),
    lambda amount: f"{amount:,.0f}".replace(",", " "),
    lambda amount: f"{amount:,.0f}".replace(",", "'"),
]
WORKBOOKS = {"xlsx": lambda rows: forms.xlsx(Data=rows), "xls": forms.xls, "ods": forms.ods}


def saved(sheet, draw):
    """The ending and the bytes of the file, in any format, encoding, separator and number style."""
    style = draw.choice(NUMBER_STYLES)
    ending = draw.choice(["csv"] * 4 + list(WORKBOOKS))

    def written(cell):
        if not isinstance(cell, Amount):
            return cell
        if ending != "csv" and not sheet.currency:
            return float(cell)
        return (sheet.currency or "{}").format(style(cell))

    rows = [[written(cell) for cell in row] for row in sheet.cells()]
    if ending != "csv":
        return ending, WORKBOOKS[ending](rows)
    stream = io.StringIO()
    ends = draw.choice(["\n", "\r\n"])
    csv.writer(stream, delimiter=draw.choice(",;\t|"), lineterminator=ends).writerows(rows)
    return ending, stream.getvalue().encode(draw.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
