"""A dressed table gives the clean result, or a message whose advice does."""

import os
import random
import re
import shlex
from decimal import Decimal

import pytest

import groomkit
from tests.support import dressings, forms

DRAWS = int(os.environ.get("GROOMKIT_DRAWS", "25"))
OPTION = r"--(?:column|where|same-site|sheet|decimal|encoding) (?:(?:'[^']*'|\"'\")+|[^\s,;]+)"
ARGUMENTS = {"list": ["--line", "OTU4"], "prices": ["--cards"], "offer": ["--keep"]}


def meaning(kind, read):
    if kind == "list":
        rows = [groomkit.Service(**row) for row in read["services"]]
        return sorted(
            (s.source, s.target, groomkit.service_kind(s.kind).name, s.quantity, s.is_protected)
            for s in rows
        )
    if kind == "prices":
        return [(c["name"], c["line"], Decimal(c["price"]), c["ports"]) for c in read["price_list"]]
    return sorted(
        (row["site"], row["item"], row["quantity"], sorted(row["wavelengths"]))
        for row in read["equipment"]
    )


def pieces_of_advice(message):
    """Options that stand together are one piece. The others are alternatives."""
    return [shlex.split(run) for run in re.findall(rf"{OPTION}(?: (?:and )?{OPTION})*", message)]


def settles(cli, kind, path, clean, told, options=()):
    """Whether the file reads as the clean one, once the user picks the advice that fits it."""
    outcome = cli("inspect", *ARGUMENTS[kind], path, "--json", *options)
    messages = [line for line in outcome.err.splitlines() if not line.startswith("note:")]
    told.append((options, messages))
    assert outcome.status in (0, 2), outcome
    if outcome.status == 0 and meaning(kind, outcome.json) == clean:
        return True
    assert all(path.name in line or "--same-site" in line or options for line in messages)
    for piece in pieces_of_advice(messages[-1] if outcome.status else " ; ".join(messages)):
        words = [word for word in piece if word != "and"]
        is_new = not set(words[1::2]) <= set(options)
        if is_new and len(told) < 60 and settles(cli, kind, path, clean, told, (*options, *words)):
            return True
    return False


@pytest.mark.parametrize("kind", dressings.TABLES)
@pytest.mark.parametrize("seed", range(DRAWS))
def test_a_dressed_table_reads_as_the_clean_one(cli, tmp_path, kind, seed):
    draw = random.Random(f"{kind} {seed}")
    make, layouts = dressings.TABLES[kind]
    sheet = make(draw)
    (path := tmp_path / "clean.tsv").write_bytes(forms.delimited(sheet.cells(), "\t"))
    clean = meaning(kind, cli("inspect", *ARGUMENTS[kind], path, "--json").json)
    assert len(clean) >= 3
    for place in sorted(draw.sample(range(len(layouts)), draw.randint(2, 5))):
        layouts[place](sheet, draw)
    ending, data = dressings.saved(sheet, draw)
    (path := tmp_path / f"dressed.{ending}").write_bytes(data)
    told = []
    assert settles(cli, kind, path, clean, told), (sheet.cells(), ending, told[:4])
