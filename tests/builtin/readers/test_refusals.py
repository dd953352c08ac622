import gzip
import random
import tracemalloc

import numpy as np
import pytest

import groomkit
from groomkit.files.archives import Unpacker
from tests.support import forms
from tests.support.cases import assert_refused

HEADER = b"source,target,circuits\n"
LAUGHS = b'<!DOCTYPE network [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]><network>&b;</network>'
ODS_FORMULA = 'table:formula="of:=[.A1]/[.A2]"'
REFUSED = {
    "negative": (HEADER + b"A,B,1\nA,C,-2\n", "line 3", "negative"),
    "not a number": (HEADER + b"A,B,many\n", "line 2", "'many' is not a number"),
    "nan": (HEADER + b"A,B,NaN\n", "line 2"),
    "fraction": (HEADER + b"A,B,1.5\n", "1.5", "--unit"),
    "no circuit": (b"source,target,Gbit/s\nA,B,1\n", "--circuit"),
    "huge": (HEADER + b"A,B,1e300\n", "past the limit"),
    "cut short": (HEADER + b"A,B,1\nA,B\n", "line 3", "'circuits'"),
    "unquoted comma": (HEADER + b"A,B,1,5\n", "line 2", "quotes"),
    "1,250": (b"source;target;circuits\nA;B;1,250\n", "1,250", "--decimal"),
    "1.250": (b"source;target;circuits\nA;B;1.250\n", "1.250", "--decimal"),
    "two decimal marks": (b"source;target;circuits\nA;B;1,5\nA;C;1.5\n", "line 3", "decimal comma"),
    "two value columns": (b"source,target,mon,tue\nA,B,1,2\n", "'mon' and 'tue'", "--value-column"),
    "unknown split": (
        b"vuoro,source,target,circuits\n" + b"1,A,B,1\n1,A,C,1\n2,A,B,1\n2,A,C,1\n",
        "--time-column",
    ),
    "subtotal": (HEADER + b"A,B,1\nA,C,1\nA,Total,2\n", "line 4", "totals"),
    "misspelt": (b",A,B,C\nA,0,1,1\nX,1,0,1\nC,1,1,0\n", "misspelt"),
    "two grids": (b",A,B\nA,0,1\nB,1,0\nA,0,2\nB,2,0\n", "two rows"),
    "bare 4x4": (b"1 2 3 4\n5 6 7 8\n4 3 2 1\n9 9 9 9\n", "--layout"),
    "stray byte": ("source,target,n\nZürich,Genève,1\nZürich,".encode() + b"B\xffrn,1\n", "line 3"),
    "65 nodes": (HEADER + b"".join(b"hub,n%d,1\n" % n for n in range(64)), "limit of 64 nodes"),
    "many matrices": (
        b"time,from,to,n\n" + b"".join(b"%d,A,B,1\n" % n for n in range(100_001)),
        "100,000 matrices",
    ),
    "links": (b"source,target,distance\nA,B,120\n", "topology"),
    "topology": (forms.sndlib_xml([]), "without demands"),
    "model": (b"?SNDlib native format; type: model; version: 1.0\n", "SNDlib model file"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(200), "PNG picture", "expected"),
    "design": (b'{"nodes": [], "granularity": 4}', "groomkit design"),
    "empty": (b"", "empty file"),
    "entities": (LAUGHS, "entities"),
    "pickle": (forms.npy(np.array([{}], object)), "pickled"),
    "damaged gzip": (gzip.compress(HEADER * 50)[:-9], "damaged"),
    "excel error": (
        forms.xlsx(t=[["from", "to", "n"], ["A", "B", "#DIV/0!"]]),
        "sheet 't'",
        "row 2",
    ),
    "uncalculated": (forms.xlsx(t=[["from", "to", "n"], ["A", "B", "=1+1"]]), "row 2", "formula"),
    "xls error": (forms.xls([["", "A", "B"], ["A", 0, "#REF!"], ["B", 1, 0]]), "row 4", "#REF!"),
    "ods error": (
        forms.ods_with_cell(
            f'{ODS_FORMULA} office:value-type="string" office:string-value="" '
            'calcext:value-type="error"',
            "#DIV/0!",
        ),
        "row 5",
        "#DIV/0!",
    ),
    "ods error as zero": (
        forms.ods_with_cell(f'{ODS_FORMULA} office:value-type="float" office:value="0"', "#DIV/0!"),
        "row 5",
        "#DIV/0!",
    ),
    "ods uncalculated": (forms.ods_with_cell(ODS_FORMULA), "row 5", "formula"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_the_file_the_place_and_the_cause(cli, tmp_path, name):
    data, *words = REFUSED[name]
    (path := tmp_path / "traffic.csv").write_bytes(data)
    assert_refused(cli("inspect", path), "traffic.csv", *words)


@pytest.mark.parametrize("shown", ["7", "###"])
def test_a_calculated_formula_is_read_even_in_a_narrow_column(registry, shown):
    data = forms.ods_with_cell(f'{ODS_FORMULA} office:value-type="float" office:value="7"', shown)
    (matrix,) = groomkit.read_traffic(groomkit.Source("t", data), registry=registry)
    assert matrix.tolist() == [[0, 1, 7], [1, 0, 2], [7, 2, 0]]


@pytest.mark.parametrize(("mark", "circuits"), [("point", 1250), ("comma", 2)])
def test_the_option_settles_an_ambiguous_number(registry, mark, circuits):
    source = groomkit.Source("t", REFUSED["1,250"][0])
    assert (
        groomkit.read_traffic(
            source, decimal=mark, registry=registry, unit="circuits"
        ).circuits.max()
        == circuits
    )


@pytest.mark.parametrize("pack", [gzip.compress, lambda data: forms.zipped(big=data)])
def test_an_oversized_archive_is_refused_in_little_memory(tmp_path, pack, monkeypatch):
    monkeypatch.setattr("groomkit.files.archives._KEPT_UNSEEN", 1 << 20)
    (path := tmp_path / "big").write_bytes(pack(bytes(60_000_000)))
    tracemalloc.start()
    with pytest.raises(groomkit.InputError, match="limit of 1 GB"):
        list(Unpacker(bytes_left=50_000_000).contents(path))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 25_000_000


@pytest.mark.parametrize(
    "name",
    [
        *forms.FORMATS,
        *forms.NAMELESS,
        "totals",
        "aligned",
        "semicolon grid",
        "lower triangle",
        "no header",
    ],
)
def test_fuzzing_ends_in_a_result_or_a_message(registry, tmp_path, name):
    """Anything but an `InputError` fails the test; a reader's own crash is a `PluginError`."""
    sample, draw, refused = (
        (forms.FORMATS | forms.NAMELESS | forms.FORMS)[name],
        random.Random(name),
        0,
    )
    patches = [
        b"",
        b"-",
        b",",
        b";",
        b"\n",
        b'"',
        b"\0",
        b"\xff",
        b"1e999",
        b"(",
        b")",
        b"<",
        b" ",
        b"Total",
        b"9" * 40,
        b",,,",
        b"\n\n",
    ]
    for _ in range(250):
        data = sample
        for _ in range(draw.randint(1, 4)):
            start = draw.randrange(len(data) + 1)
            data = (
                data[:start] + draw.choice(patches) + data[start + draw.choice([0, 1, 1, 3, 20]) :]
            )
        (path := tmp_path / "fuzzed").write_bytes(data)
        try:
            groomkit.read_traffic(path, circuit="OC-3", unit="Mbit/s", registry=registry)
        except groomkit.InputError as error:
            refused += str(error).startswith(str(path))
    assert refused
