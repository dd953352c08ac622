"""The SONET ring instances of CSPLib's problem 056."""

import attrs

from groomkit import Demands, InputError, Reader, Source, at_place


@attrs.frozen
class Csplib(Reader):
    """CSPLib 056: a line of limits, then the sources, the targets and the circuits."""

    name = "csplib"

    def recognises(self, source: Source) -> bool:
        lines = [line.split() for line in source.head.strip().splitlines() if line.strip()]
        return (
            len(lines) == 4
            and len(lines[0]) == 5
            and all(
                word.isascii() and word.isdigit() and len(word) < 10
                for line in lines
                for word in line
            )
            and int(lines[0][4]) in map(len, lines[1:])
        )

    def read(self, source: Source) -> list[Demands]:
        if not self.recognises(source):
            raise InputError("expected CSPLib's five limits, and then three lines of whole numbers")
        lines = [list(map(int, line.split())) for line in source.head.splitlines() if line.strip()]
        nodes, wavelengths, granularity, most_nodes, pairs = lines[0]
        if any(len(line) != pairs for line in lines[1:]):
            raise InputError(
                f"line 1 of this CSPLib file promises {pairs} numbers on each other line"
            )
        demands = Demands(source.label, unit="circuits", nodes=map(str, range(1, nodes + 1)))
        for count, (first, second, circuits) in enumerate(zip(*lines[1:], strict=True), 1):
            with at_place(f"pair {count}"):
                if not 0 < min(first, second) <= max(first, second) <= nodes:
                    raise InputError(f"{first}-{second} is not among the nodes 1 to {nodes}")
                demands.add(str(min(first, second)), str(max(first, second)), circuits)
        demands.defaults = {
            "granularity": granularity,
            "max_wavelengths": wavelengths,
            "max_nodes_per_wavelength": most_nodes,
        }
        source.note(
            f"unless options say otherwise, there are at most {wavelengths} wavelengths, "
            f"each of {granularity} circuits and at most {most_nodes} nodes"
        )
        return [demands]
