"""A first design that is strictly nonblocking, within a limit on the nodes of a wavelength."""

from groomkit import Context, Design
from groomkit_builtin.blocking.strict import strict_verdict


def covering_design(context: Context, size: int) -> Design | None:
    """While some call can be blocked, add a wavelength for its ends and up to `size` nodes.

    A pair keeps to one set of nodes, so this ends once that set's wavelengths hold all its traffic.
    """
    problem = context.problem
    wavelengths = list(problem.installed.wavelengths)
    set_of: dict[tuple[int, int], frozenset[int]] = {}
    while True:
        verdict = strict_verdict(problem, Design(wavelengths), context)
        if verdict.feasible:
            return Design(wavelengths)
        pair = verdict.blocked_pair
        if pair is None or len(wavelengths) >= context.wavelengths[-1]:
            return None
        if pair not in set_of:
            members = _grown(pair, [p for p in problem.ring.pairs if p not in set_of], size)
            set_of = {p: members for p in problem.ring.pairs if members >= {*p}} | set_of
        wavelengths.append(set_of[pair])


def _grown(pair: tuple[int, int], uncovered: list[tuple[int, int]], size: int) -> frozenset[int]:
    """Add the node that covers the most new pairs, again and again."""
    members = set(pair)
    while len(members) < size:
        joining = [
            j if i in members else i for i, j in uncovered if (i in members) != (j in members)
        ]
        if not joining:
            break
        members.add(max(joining, key=joining.count))
    return frozenset(members)
