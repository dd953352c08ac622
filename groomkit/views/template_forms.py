"""What the workbook for planners says: its guide, its columns, its example and its settings."""

from collections.abc import Sequence

import attrs

EXAMPLE = "Example row"
"""The reader warns of rows with this note that are left beside a planner's own."""

TITLE = "Ring plan"
LEAD = "Fill in three sheets. groomkit finds the cheapest cards, and a slot for every service."
STEPS = [
    (
        "Sites",
        "List every site in the order in which the fibre passes it, even one with no service.",
    ),
    ("Services", "One row for each order: its two ends, its kind and how many."),
    ("Prices", "One row for each card that you can buy. Shelves and optics are optional."),
    ("Settings", "Optional. Limits, last year's plan, and any other option of groomkit design."),
]
COMMANDS = [
    ("Plan the ring", "groomkit design {file} -o plan.json"),
    ("Hand it on", "groomkit report plan.json -o report.html -o report.xlsx"),
    ("See what was read", "groomkit inspect {file}"),
    ("Next year", "groomkit design {file} --keep plan.json -o next.json"),
]
HINTS = [
    (
        "The example",
        f'The grey rows are made up. Delete them, or type over them and clear "{EXAMPLE}".',
    ),
    ("Headers", "Dark ones are required, and light ones optional. Select a cell to see its help."),
    ("Your own data", "Paste rows, add columns and reorder sheets. Keep the headers."),
    ("Saving", "Save it as .xlsx, .ods or .xls, under any name."),
]


@attrs.frozen
class Column:
    header: str
    width: int
    help: str
    choices: str | None = None
    """The name of its drop-down list."""
    is_required: bool = False
    number: str | None = None
    """Either "count" or "money"."""


@attrs.frozen
class Form:
    name: str
    columns: Sequence[Column]
    """The last is for notes."""
    rows: Sequence[Sequence[object]]


_NOTES = Column("Notes", 16, "Anything. It does not change the plan.")

SITES = Form(
    "Sites",
    [
        Column(
            "Sites in ring order",
            30,
            "One site to a row, as the fibre passes them. The last is joined to the first.",
            is_required=True,
        ),
        attrs.evolve(_NOTES, width=40),
    ],
    [[site] for site in ("Centre", "Harbour", "Airport", "Data Park", "University", "Hospital")],
)

SERVICES = Form(
    "Services",
    [
        Column("Id", 12, "Your name for the order. Next year it is known again by this."),
        Column("A-end", 20, "A site from the sheet Sites.", "sites", True),
        Column("Z-end", 20, "The other end. A service runs both ways.", "sites", True),
        Column("Service", 16, "Its kind. Any other rate: ODUflex 3G.", "services", True),
        Column("Quantity", 12, "How many of them. Blank is 1.", number="count"),
        Column(
            "Protection",
            13,
            "1+1 goes both ways round the ring, and none goes one way. Blank is 1+1.",
            "protection",
        ),
        Column("In service", 14, "A date, a quarter or a year. It says when to buy the cards."),
        Column("Customer", 22, "Shown in the slot plan."),
        Column(
            "Via",
            16,
            "The hub at which it must change wavelength, or two with a comma, or none. Blank lets "
            "the plan choose. Hubs are named under Settings.",
        ),
        Column(
            "Second Z-end",
            20,
            "Makes it dual-homed: an unprotected service to each Z-end, with no span in common.",
            "sites",
        ),
        Column("Diverse", 16, "Unprotected services with one name here share no span and no card."),
        _NOTES,
    ],
    [
        ["BB-01", "Centre", "Data Park", "10GE", 4, "1+1", "2027-Q1", "Backbone"],
        ["BB-02", "Harbour", "Data Park", "10GE", 1, "1+1", "2027-Q1", "Backbone"],
        ["EDU-01", "University", "Data Park", "10GE", 2, "1+1", "2027-Q3", "Science park"],
        ["EDU-02", "University", "Centre", "1GE", 2, "none", "2027-Q1", "Library"],
        ["MED-01", "Hospital", "Centre", "1GE", 2, "1+1", "2027-Q1", "Clinic network"],
        ["MED-02", "Hospital", "University", "1GE", 1, "1+1", "2027-Q3", "Medical school"],
        ["AIR-01", "Airport", "Centre", "STM-16", 1, "1+1", "2027-Q1", "Air traffic control"],
        ["PORT-01", "Harbour", "Centre", "STM-4", 2, "1+1", "2027-Q3", "Port authority"],
    ],
)

_SLOW = "1GE/STM-4/STM-16"
PRICES = Form(
    "Prices",
    [
        Column("Item", 16, "Its name in the bill.", is_required=True),
        Column("Kind", 14, "Blank is a card. A muxponder or transponder joins two sites.", "kinds"),
        Column("Line", 9, "The signal of a card's wavelength. Blank for others.", "lines", True),
        Column("Price", 12, "The price of one.", is_required=True, number="money"),
        Column("Currency", 11, "One for the whole list, such as EUR."),
        Column(
            "Ports",
            32,
            "A card's client ports: a number, or groups such as 10 x 10GE; 4 x 1GE/STM-16. Blank "
            "is no limit. For an optic: the services that it serves.",
        ),
        Column("Line ports", 12, "Blank is 2. With 1, no service is protected.", number="count"),
        Column("Max sites", 11, "The most sites on its wavelength, if limited.", number="count"),
        Column("Wavelength price", 18, "The price of lighting its wavelength.", number="money"),
        Column("Width", 8, "The slots that a card takes, or a shelf offers.", number="count"),
        Column(
            "Orderable", 12, "With no, it may stay if installed, but is not bought.", "yes or no"
        ),
        Column("Part", 10, "The part number, for the bill."),
        _NOTES,
    ],
    [
        ["ADM 10G", "card", "OTU2", 4200, "EUR", f"8 x {_SLOW}", 2, None, 1500, 1, "yes", "AD-210"],
        [
            *("ADM 100G", "card", "OTU4", 15000, "EUR", f"10 x 10GE; 4 x {_SLOW}"),
            *(2, None, 1500, 2, "yes", "AD-400"),
        ],
        ["TXP 10G", "transponder", "OTU2", 4600, "EUR", "1 x 10GE", 2, 2, 1500, 1, "yes", "TX-210"],
        ["Shelf", "shelf", None, 1400, "EUR", None, None, None, None, 6, "yes", "SH-06"],
        ["Optic 2.5G", "optic", None, 40, "EUR", _SLOW, None, None, None, None, "yes", "OP-01"],
        ["Optic 10G", "optic", None, 120, "EUR", "10GE", None, None, None, None, "yes", "OP-10"],
    ],
)

SETTINGS = Form(
    "Settings",
    [
        Column(
            "Setting",
            26,
            "Any option of groomkit design, without its dashes. Repeat a row for more values.",
            "settings",
            True,
        ),
        Column("Value", 30, "As on the command line. A switch takes yes or no.", is_required=True),
        Column("Meaning", 88, "Only for the reader."),
    ],
    [
        ["architecture", None, "The kind of ring. Blank is upsr, the plain protected ring."],
        ["hub", None, "A site at which services may change wavelength. A row for each hub."],
        [
            "reserve",
            None,
            "Room for further orders: 10GE=2 is any two 10GE at each site. A row for each kind.",
        ],
        ["line", None, "Use only the cards of this line. Blank is all of them."],
        ["max-wavelengths", None, "How many wavelengths the fibre has. Blank is 96."],
        ["max-nodes-per-wavelength", None, "The most sites with a card on one wavelength."],
        [
            "keep",
            None,
            "Last year's plan, such as plan.json. Its cards and services stay in place.",
        ],
        ["cease-missing", None, "With keep: live services that are no longer listed have ended."],
        ["rearrange", None, "With keep: live services may move, where that saves money."],
        ["output", None, "Save the plan beside this workbook, under a name such as plan.json."],
        ["time-limit", None, "Search for this many seconds. Blank is the usual effort."],
        ["strategy", None, "The method of search. Blank is the best that applies."],
        ["seed", None, "Without a time limit, one seed always gives one plan. Blank is 0."],
        [
            "column",
            None,
            "What a column of your own is, such as Circuits=quantity or Owner=ignore.",
        ],
        ["where", None, "Which rows count, such as Status=Firm."],
        ["same-site", None, "Two spellings of one site, such as Center=Centre."],
    ],
)
CHOICES_OF_SETTINGS = {
    "architecture": "architectures",
    "line": "lines",
    "cease-missing": "yes or no",
    "rearrange": "yes or no",
    "strategy": "strategies",
}
