"""The paper's patterns of removed ADMs. Each gives None where its lemma does not apply."""

from collections.abc import Iterator

import attrs

from groomkit import Design


@attrs.frozen
class Shape:
    """A ring with one limit on all nodes, on a given number of wavelengths."""

    nodes: int
    granularity: int
    limit: int
    wavelengths: int
    has_hot_spot: bool = False
    """Besides these nodes. All their circuits may then go to it, which doubles the traffic."""

    @property
    def stride(self) -> int:
        return self.nodes // self.wavelengths

    def staggered(self, removed: int, stride: int) -> Design:
        """Wavelength i loses that many consecutive nodes, from i · stride on."""
        return Design(
            [node for node in range(self.nodes) if (node - index * stride) % self.nodes >= removed]
            for index in range(self.wavelengths)
        )


def two_wavelength(shape: Shape) -> Design | None:
    if shape.wavelengths > 2:
        return None
    second = range(shape.granularity // shape.limit, shape.nodes)
    return Design([range(shape.nodes), second][: shape.wavelengths])


def disjoint(shape: Shape) -> Design | None:
    """Lemma 4."""
    if not 2 < shape.wavelengths <= shape.nodes:
        return None
    removed = min((shape.wavelengths - 2) * shape.granularity // shape.limit, shape.stride)
    return shape.staggered(removed, removed)


def overlap(shape: Shape) -> Design | None:
    """Lemma 5."""
    return _widest(shape, range(2, 3)) if shape.wavelengths > 4 else None


def cyclic(shape: Shape, *, as_printed: bool = False) -> Design | None:
    """Lemma 6."""
    return (
        _widest(shape, range(1, shape.wavelengths // 2 + 1), as_printed)
        if shape.wavelengths > 2
        else None
    )


def decompose(shape: Shape) -> Design | None:
    """Blocks of N wavelengths for a limit of 2g each, and one block for the rest."""
    ends = 1 if shape.has_hot_spot else 2  # that a circuit must have at these nodes
    whole, rest = divmod(shape.limit, ends * shape.granularity)
    if shape.wavelengths <= shape.nodes:
        return None
    block = best(attrs.evolve(shape, limit=ends * shape.granularity, wavelengths=shape.nodes))
    needed = -(-(shape.nodes * rest // ends) // shape.granularity)
    counts = (
        range(needed, min(shape.wavelengths - whole * shape.nodes, shape.nodes) + 1) if rest else ()
    )
    lasts = [best(attrs.evolve(shape, limit=rest, wavelengths=count)) for count in counts]
    last = min(lasts, key=lambda design: design.adms, default=Design([]))
    return Design(block.wavelengths * whole + last.wavelengths)


def best(shape: Shape) -> Design:
    designs = [pattern(shape) for pattern in (two_wavelength, disjoint, cyclic, decompose)]
    return min(filter(None, designs), key=lambda design: design.adms)


def _widest(shape: Shape, depths: range, as_printed: bool = False) -> Design | None:
    """The most removals when a node may leave `depth` wavelengths: the paper's x and k."""
    removals = [
        (depth - 1) * shape.stride + extra
        for depth in depths
        for extra in range(shape.stride + 1)
        if all(
            (shape.wavelengths - barred) * shape.granularity >= nodes * shape.limit
            for barred, nodes in _conditions(depth, extra, shape.stride, as_printed)
        )
    ]
    return shape.staggered(max(removals), shape.stride) if removals and shape.stride else None


def _conditions(depth: int, extra: int, stride: int, as_printed: bool) -> Iterator[tuple[int, int]]:
    """Pairs of: so many wavelengths are barred to the traffic of so many nodes."""
    yield depth, (depth - 1) * stride + extra  # which implies the same for fewer wavelengths
    if as_printed:  # the three of program (P)
        yield 2 * depth - 1, 2 * extra
        yield depth + 1, (depth - 2) * stride + 2 * extra
        return
    yield 2 * depth, extra
    for step in range(1, depth):
        yield depth + step, (depth - 1 - step) * stride + 2 * extra
