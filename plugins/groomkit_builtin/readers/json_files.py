"""Traffic as JSON: networkx's node-link form, and GNPy's service requests."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import attrs

from groomkit import Demands, InputError, Reader, Source, at_place, name_key
from groomkit_builtin.readers.gnpy import site_of
from groomkit_builtin.readers.xml_files import no_demands


@contextmanager
def _document(source: Source, kind: str) -> Iterator[Any]:
    """The parsed file. A field that is missing or of the wrong type inside is bad input."""
    try:
        yield json.loads(source.text().read().lstrip("\ufeff"), parse_float=Decimal)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: the JSON is damaged") from None
    except KeyError as error:
        raise InputError(f"{error.args[0]!r:.40} is missing from this {kind}") from None
    except (TypeError, AttributeError, ValueError, ArithmeticError, RecursionError):
        raise InputError(f"this {kind} has a field of the wrong type") from None


@attrs.frozen
class NodeLink(Reader):
    """networkx node-link JSON with `demands` among the graph's attributes, as topohub writes it."""

    name = "node-link"

    def recognises(self, source: Source) -> bool:
        return (
            source.head.lstrip().startswith("{")
            and all(word in source.data for word in (b"multigraph", b"nodes"))
        ) or bool(re.match(r'(?s)\s*\{.*"graph"\s*:\s*\{.*"demands"', source.head))

    def read(self, source: Source) -> list[Demands]:
        with _document(source, "node-link file") as document:
            graph = document.get("graph") or {}
            names = {
                str(node["id"]): str(node.get("name", node["id"])) for node in document["nodes"]
            }
            if len(set(map(name_key, names.values()))) < len(names):
                source.note("some nodes share a name, so each is known by its id")
                names = {key: key for key in names}
            demands = Demands(source.label, unit=graph.get("unit"), nodes=names.values())
            for first, row in (graph.get("demands") or {}).items():
                for second, value in row.items():
                    if unknown := {first, second} - set(names):
                        raise InputError(f"a demand names the unknown node id {min(unknown)!r:.40}")
                    demands.add(names[first], names[second], str(value))
        if not demands.labels:
            no_demands("a node-link topology", source)
        return [demands]


@attrs.frozen
class GnpyRequests(Reader):
    """GNPy's service requests as JSON."""

    name = "gnpy-json"

    def recognises(self, source: Source) -> bool:
        return source.head.lstrip().startswith("{") and '"path-request"' in source.head

    def read(self, source: Source) -> list[Demands]:
        demands = Demands(source.label, unit="Gbit/s")
        with _document(source, "GNPy request file") as document:
            for number, request in enumerate(
                document.get("gnpy-path-computation:services", document)["path-request"], 1
            ):
                with at_place(f"request {request.get('request-id', number)}"):
                    bits = request["path-constraints"]["te-bandwidth"].get("path_bandwidth")
                    if bits is None:
                        raise InputError("it has no 'path_bandwidth'")
                    first, second = (site_of(request[end]) for end in ("source", "destination"))
                    demands.add(first, second, Decimal(str(bits)).scaleb(-9).normalize())
        if not demands.labels:
            no_demands("a GNPy request file", source)
        return [demands]
