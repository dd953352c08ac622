"""SNDlib's networks, in its native format and as XML."""

import re
from collections.abc import Iterator
from decimal import Decimal, DecimalException

import attrs

from groomkit import Demands, InputError, Reader, Source, at_place, name_key
from groomkit_builtin.readers.xml_files import no_demands, required, root_name, tree_of

_DEMAND = re.compile(r"\S+\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)\s*(\S+)\s+(\S+)(\s+\S+)?")


def _add(
    demands: Demands, declared: set[str], first: str, second: str, value: str | Decimal
) -> None:
    for name in (first, second):
        if declared and name_key(name) not in declared:
            raise InputError(f"unknown node {name!r}")
    demands.add(first, second, value)


def _product(routing_unit: str, value: str) -> Decimal:
    try:
        return Decimal(routing_unit) * Decimal(value)
    except DecimalException:
        raise InputError(f"{routing_unit!r:.30} or {value!r:.30} is not a number") from None


def _wrong_type(kind: str) -> InputError:
    return InputError(
        f"this is an SNDlib {kind} file, which holds no traffic; expected a network file"
    )


@attrs.frozen
class SndlibNative(Reader):
    """SNDlib's native format."""

    name = "sndlib"

    def recognises(self, source: Source) -> bool:
        return bool(re.match(r"(?i)(\s*#.*\n)*\s*\?sndlib", source.head))

    def read(self, source: Source) -> list[Demands]:
        kind = re.search(r"(?im)^\s*\?sndlib.*type:\s*(\w+)", source.head)
        if kind and kind[1].lower() != "network":
            raise _wrong_type(kind[1])
        sections: dict[str, list[tuple[int, str]]] = {"META": [], "NODES": [], "DEMANDS": []}
        for section, number, line in _section_lines(source):
            sections.get(section, []).append((number, line))
        meta = {
            key.strip().lower(): value.strip()
            for _, line in sections["META"]
            for key, _, value in [line.partition("=")]
        }
        names = [re.split(r"[\s(]", line, maxsplit=1)[0] for _, line in sections["NODES"]]
        demands = Demands(
            meta.get("time") or source.label, unit=meta.get("unit") or None, nodes=names
        )
        declared = set(map(name_key, names))
        for number, line in sections["DEMANDS"]:
            with at_place(f"line {number}"):
                if not (match := _DEMAND.fullmatch(line)):
                    raise InputError(
                        "expected: id ( source target ) routing_unit value max_path_length"
                    )
                _add(demands, declared, match[1], match[2], _product(match[3], match[4]))
        if not sections["DEMANDS"]:
            no_demands("an SNDlib network", source)
        return [demands]


def _section_lines(source: Source) -> Iterator[tuple[str, int, str]]:
    section, depth = "", 0
    for number, whole in enumerate(source.text(), 1):
        line = whole.partition("#")[0].strip().lstrip("\ufeff")
        if not line or line.startswith("?"):
            continue
        if depth == 0:
            if not (opening := re.fullmatch(r"(\w+)\s*\(\s*\)?", line)):
                raise InputError(f"line {number}: expected a section such as DEMANDS (")
            section = opening[1].upper()
        elif line != ")":
            yield section, number, line
        depth += line.count("(") - line.count(")")
        if depth < 0:
            raise InputError(f"line {number}: a bracket closes that was never opened")
    if depth:
        raise InputError(f"the section {section} is never closed; is the file cut short?")


@attrs.frozen
class SndlibXml(Reader):
    """SNDlib's XML."""

    name = "sndlib-xml"

    def recognises(self, source: Source) -> bool:
        return root_name(source) is not None and (
            "sndlib.zib.de" in source.head or "<networkStructure" in source.head
        )

    def read(self, source: Source) -> list[Demands]:
        root = tree_of(source)
        if root.tag != "network":
            raise _wrong_type(root.tag)
        names = [required(node, "id") for node in root.iterfind("networkStructure/nodes/node")]
        label, unit = ((root.findtext(f"meta/{field}") or "").strip() for field in ("time", "unit"))
        demands = Demands(label or source.label, unit=unit or None, nodes=names)
        declared, entries = set(map(name_key, names)), root.findall("demands/demand")
        for number, entry in enumerate(entries, 1):
            with at_place(f"demand {entry.get('id', number)}"):
                fields = {
                    field: (entry.findtext(field) or "").strip()
                    for field in ("source", "target", "demandValue")
                }
                if missing := [field for field, text in fields.items() if not text]:
                    raise InputError(f"it has no {missing[0]}")
                first, second, value = fields.values()
                unit = (entry.findtext("routingUnit") or "").strip()
                _add(demands, declared, first, second, _product(unit, value) if unit else value)
        if not entries:
            no_demands("an SNDlib network", source)
        return [demands]
