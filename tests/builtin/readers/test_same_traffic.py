import networkx as nx
import pytest

import groomkit
from tests.support import forms

EXPECTED = {"nodes": forms.NODES, "matrices": [{"label": "traffic", "circuits": forms.CIRCUITS}]}
EVERYTHING = forms.FORMATS | forms.NAMELESS | forms.FORMS


@pytest.mark.parametrize("name", EVERYTHING)
def test_every_format_and_form_gives_the_same(cli, tmp_path, name):
    """The file's ending says nothing, so readers are chosen by content."""
    (path := tmp_path / "traffic.dat").write_bytes(EVERYTHING[name])
    nodes = ["--nodes", ",".join(forms.NODES)] if name in forms.NAMELESS else []
    outcome = cli("inspect", path, "--circuit", "OC-3", "--unit", "Mbit/s", *nodes, "--json")
    assert outcome.status == 0, outcome.err
    assert outcome.json == EXPECTED


def test_graphs_and_arrays_from_python(registry):
    graph = nx.Graph()
    graph.add_weighted_edges_from(forms.DEMANDS)
    for source in (graph, graph.to_directed(), forms.FULL, forms.UPPER.tolist()):
        series = groomkit.read_traffic(
            source, nodes=forms.NODES, circuit="OC-3", unit="Mbit/s", registry=registry
        )
        assert series.circuits.tolist() == [forms.CIRCUITS]


def test_a_folder_is_a_series_with_nodes_matched_by_name(cli, tmp_path):
    (tmp_path / "hour10.xml").write_bytes(forms.sndlib_xml([]))
    (tmp_path / "hour2.csv").write_text("from,to,Mbit/s\nBERN,Basel,150\n")
    (tmp_path / "hour1.xml").write_bytes(forms.sndlib_xml())
    (tmp_path / ".DS_Store").write_bytes(b"\0\0\0")
    outcome = cli("inspect", tmp_path, "--circuit", "OC-3", "--json")
    assert outcome.json["nodes"] == [*forms.NODES, "Basel"]
    assert [(m["label"], sum(map(sum, m["circuits"])) // 2) for m in outcome.json["matrices"]] == [
        ("hour1", 36),
        ("hour2", 2),
        ("hour10", 0),
    ]
    assert "'BERN' is taken to be the node 'Bern'" in outcome.err


def test_sheets_layers_and_columns_can_be_named(registry):
    def totals(data, **options):
        series = groomkit.read_traffic(groomkit.Source("t", data), registry=registry, **options)
        return dict(
            zip(series.labels, (series.circuits.sum(axis=(1, 2)) // 2).tolist(), strict=True)
        )

    book = forms.xlsx(
        day=[["from", "to", "n"], ["A", "B", 1]], night=[["", "A", "B"], ["A", 0, 5], ["B", 5, 0]]
    )
    assert totals(book) == {"day": 1, "night": 5}
    assert totals(book, sheet="Night") == {"night": 5}
    layers = forms.net2plan(
        0,
        '<layer name="WDM" isDefaultLayer="true">'
        '<demand ingressNodeId="0" egressNodeId="1" offeredTraffic="1"/>'
        '</layer><layer name="IP">{}</layer>',
    )
    assert totals(layers) == {"t": 1}
    assert totals(layers, layer="ip", unit="Mbit/s", circuit="OC-3") == {"t": 36}
    wide = b"here,there,mon,tue\nA,B,1,2\nB,C,3,4\n"
    assert totals(wide, source_column="here", target_column="2", value_column=["mon", "tue"]) == {
        "mon": 4,
        "tue": 6,
    }
    assert totals(b"A,B,1\nB,A,2\n", add_directions=True) == {"t": 3}


def test_an_archive_and_standard_input(cli, tmp_path, monkeypatch):
    (path := tmp_path / "week.zip").write_bytes(forms.zipped(mon=b"A,B,1\n", tue=b"B,C,2\n"))
    assert [m["label"] for m in cli("inspect", path, "--json").json["matrices"]] == ["mon", "tue"]
    with path.open() as stream:
        monkeypatch.setattr("sys.stdin", stream)
        assert cli("inspect", "-", "--json").json["nodes"] == ["A", "B", "C"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1251"])
def test_names_with_commas_and_other_scripts(registry, encoding):
    data = (
        'source,target,circuits\n"Paris, Nord",Москва,2\nМосква,Новосибирск,1\n007,1.0,3\n'.encode(
            encoding
        )
    )
    series = groomkit.read_traffic(groomkit.Source("t", data), registry=registry)
    assert series.nodes == ("Paris, Nord", "Москва", "Новосибирск", "007", "1.0")


@pytest.mark.parametrize(
    ("value", "options", "circuits"),
    [
        ("449.28", {}, 3),
        ("449.2800000001", {}, 4),
        ("449.28000000000000000001", {}, 4),
        ("44.928", {"scale": 10}, 3),
        ("4492.8", {"scale": 0.1}, 3),
        ("1e-9", {}, 1),
        ("56.16", {"unit": "MB/s"}, 3),
        ("168480000", {"unit": "100 bytes/5 min"}, 3),
        ("2", {"unit": "OC-12"}, 8),
        ("2.5", {"unit": "circuits"}, 3),
    ],
)
def test_rounding_is_exact(registry, value, options, circuits):
    source = groomkit.Source("t", f"source,target,value\nA,B,{value}\n".encode())
    series = groomkit.read_traffic(
        source, circuit="STM-1", registry=registry, **{"unit": "Mbit/s"} | options
    )
    assert series.circuits[0, 0, 1] == circuits
