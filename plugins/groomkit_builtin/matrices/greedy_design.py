"""A greedy first design for one matrix."""

import numpy as np

from groomkit import Design, Matrix


def pack(
    matrix: Matrix, granularity: int, most_members: int, most_wavelengths: int, seed: int
) -> Design | None:
    """Fill one wavelength after another, adding the node that brings the most circuits."""
    order = np.random.default_rng(seed).permutation(len(matrix))  # breaks the ties
    waiting = matrix[order][:, order].astype(np.int64)
    wavelengths: list[list[int]] = []
    while waiting.any():
        if len(wavelengths) == most_wavelengths or most_members < 2:
            return None
        members, room = [int(waiting.argmax()) // len(waiting)], granularity
        while room and len(members) < most_members:
            brings = waiting[members].sum(axis=0)
            if not brings.any():
                break
            node = int(brings.argmax())
            for other in members:
                placed = min(room, waiting[node, other])
                waiting[node, other] = waiting[other, node] = waiting[node, other] - placed
                room -= placed
            members.append(node)
        wavelengths.append(members)
    return Design(order[members] for members in wavelengths)
