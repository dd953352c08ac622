"""Net2Plan's .n2p files: with one demand set, with layers, and with layers and element ids."""

import re
from typing import TYPE_CHECKING

import attrs

from groomkit import (
    Demands,
    InputError,
    Reader,
    Source,
    at_place,
    listed,
    name_key,
    option,
    suggestion,
    unit_in,
)
from groomkit_builtin.readers.xml_files import no_demands, required, root_name, tree_of

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


@attrs.frozen
class Net2Plan(Reader):
    """Net2Plan .n2p, in all three generations."""

    name = "net2plan"
    priority = -1  # SNDlib's outermost element has the same name
    layer: str | None = option(
        None, flags=["--layer"], metavar="NAME", help="The layer to read. Default: the file's own."
    )

    def recognises(self, source: Source) -> bool:
        return root_name(source) == "network"

    def read(self, source: Source) -> list[Demands]:
        root = tree_of(source)
        nodes = root.findall("physicalTopology/node") or root.findall("node")
        names = {
            node.get("id", str(index)): node.get("name", "") for index, node in enumerate(nodes)
        }
        if len(set(map(name_key, names.values())) - {""}) < len(names):
            source.note("some nodes share a name or have none, so each name gets the node's id")
            names = {key: f"{name} #{key}".strip() for key, name in names.items()}
        layer = self._layer(root, source)
        unit = layer.get("demandTrafficUnitsName", "").strip()
        if unit and not unit_in(unit):
            source.note(f"the unit {unit!r} is not known, and counts as none")
        demands = Demands(source.label, unit=unit_in(unit), nodes=names.values())
        demands.has_names = not all(
            re.fullmatch(rf"((?i:node)[ -]?|n)?({index}|{index + 1})|", node.get("name", ""))
            for index, node in enumerate(nodes)
        )
        entries = layer.findall("demand") or layer.findall("demandSet/demandEntry")
        for number, entry in enumerate(entries, 1):
            with at_place(f"demand {entry.get('id', number)}"):
                ends = [required(entry, end) for end in ("ingressNodeId", "egressNodeId")]
                if unknown := [end for end in ends if end not in names]:
                    raise InputError(f"unknown node id {unknown[0]!r}")
                value = entry.get("offeredTrafficInErlangs") or required(entry, "offeredTraffic")
                demands.add(names[ends[0]], names[ends[1]], value)
        if layer.find("multicastDemand") is not None:
            source.note("multicast demands are dropped")
        if not entries:
            no_demands("a Net2Plan topology", source)
        return [demands]

    def _layer(self, root: "Element", source: Source) -> "Element":
        layers = root.findall("layer") or [root]
        names = [layer.get("name") or layer.get("id", "") for layer in layers]
        if self.layer is not None:
            for name, layer in zip(names, layers, strict=True):
                if name_key(self.layer) in (name_key(name), layer.get("id")):
                    return layer
            raise InputError(
                f"no layer is named {self.layer!r}{suggestion(self.layer, filter(None, names))}"
            )
        busy = [layer for layer in layers if layer.find("demand") is not None] or layers[:1]
        chosen = (
            busy if len(busy) == 1 else [one for one in busy if one.get("isDefaultLayer") == "true"]
        )
        if len(chosen) != 1:
            raise InputError(
                f"the layers {listed(names)} all have demands; choose one with --layer"
            )
        if len(layers) > 1:
            source.note(
                f"of the layers {listed(names)}, {names[layers.index(chosen[0])]} is read; "
                "--layer chooses another"
            )
        return chosen[0]
