"""TOTEM's traffic matrices."""

import attrs

from groomkit import Demands, InputError, Reader, Source
from groomkit_builtin.readers.xml_files import no_demands, required, root_name, tree_of


@attrs.frozen
class Totem(Reader):
    """TOTEM XML, as used for the GÉANT measurements."""

    name = "totem"

    def recognises(self, source: Source) -> bool:
        return root_name(source) == "TrafficMatrixFile"

    def read(self, source: Source) -> list[Demands]:
        root = tree_of(source)
        if root.find("IntraTM") is None:
            raise InputError("this TOTEM file has no IntraTM; expected traffic between nodes")
        unit = root.find("info/units/unit[@type='bandwidth']")
        senders = root.findall("IntraTM/src")
        demands = Demands(
            (root.findtext("info/date") or source.label).strip(),
            unit=None if unit is None else required(unit, "value"),
            nodes=[required(sender, "id") for sender in senders],
        )
        for sender in senders:
            for receiver in sender.iterfind("dst"):
                demands.add(required(sender, "id"), required(receiver, "id"), receiver.text or "")
        if not senders:
            no_demands("a TOTEM file", source)
        return [demands]
