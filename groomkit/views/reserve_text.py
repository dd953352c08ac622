"""What a plan promises of further orders, and what that costs, in plain words."""

from __future__ import annotations

from collections import Counter
from decimal import Decimal
from typing import TYPE_CHECKING

from groomkit.contracts.problem import Problem
from groomkit.contracts.reserve import Reserve
from groomkit.model.node_limits import NodeLimits
from groomkit.model.sellable import Sellable
from groomkit.text import listed, money

if TYPE_CHECKING:
    from groomkit.jobs.result import Result

_NOTHING_NEW = "with no new card, shelf or wavelength"
_REARRANGEABLE = "as one batch; or in several, if they may be moved among themselves"
_STRICT = "one by one, placed anywhere within the reserve, and never moved"


def orders_words(reserve: Reserve, problem: Problem) -> str:
    """Such as "any further 10GE orders with at most 2 at each site"."""
    plain = reserve.architecture.restate(reserve.as_circuits(problem))
    orders = f"any further {reserve.service} orders"
    if (limits := plain.node_limits()) is None:
        return f'{orders} that the model "{plain.traffic.describe(plain.ring)}" allows'
    return f"{orders} with {_limit_words(limits, problem.ring.nodes)}"


def _limit_words(limits: NodeLimits, names: tuple[str, ...]) -> str:
    ordinary = {n: t for n, t in enumerate(limits.limits) if n not in limits.hot_spots}
    usual = max(Counter(ordinary.values()).items(), key=lambda pair: pair[1], default=(0, 0))[0]
    others = [f"{limit} at {names[n]}" for n, limit in ordinary.items() if limit != usual]
    others += [f"no limit at {names[n]}" for n in sorted(limits.hot_spots)]
    if len(limits.hot_spots) > 1:
        others.append(f"{limits.hot_pair_limit} between two that have none")
    words = f"at most {usual} at each site"
    return f"{words} (but {listed(others)})" if others else words


def reserve_lines(result: Result) -> dict[str, str]:
    """The promise and its sense; or, after an upgrade that does not renew it, what is left."""
    problem = result.problem
    if not problem.reserves:
        return _lapsed_lines(result) if result.lapsed_reserves else {}
    orders = ", together with ".join(orders_words(own, problem) for own in problem.reserves)
    if not result.verdict.feasible:
        return {"Reserve": f"not promised: room was asked for {orders}"}
    lines = {
        "Reserve": f"{orders} fit {_NOTHING_NEW}; optics are bought when they come",
        "They may come": f"{_sense_words(result)}. The limits count all batches together, and "
        "no listed service moves",
    }
    if result.lapsed_reserves:
        lines["Not renewed"] = f"the kept plan's reserve of {listed(result.lapsed_reserves)}"
    return lines


def _sense_words(result: Result) -> str:
    kinds: dict[str, list[str]] = {}
    for reserve in result.problem.reserves:
        words = _STRICT if result.problem.blocking == "strict" else _REARRANGEABLE
        if hub := result.reserve_hubs.get(reserve.service):
            words = f"one by one, on spare legs through {hub}, and are never moved"
        kinds.setdefault(words, []).append(reserve.service)
    if len(kinds) == 1:
        return next(iter(kinds))
    return ". ".join(f"{listed(names)}: {words}" for words, names in kinds.items())


def _lapsed_lines(result: Result) -> dict[str, str]:
    kinds = result.lapsed_reserves
    lines = {"Reserve": f"the kept plan's reserve of {listed(kinds)} is not renewed"}
    if left := [_left_words(own) for own in result.sellable if own.service in kinds]:
        lines["Left"] = "; or ".join(left)
    lines["Next batch"] = (
        "orders that are placed stay where they are, so only what is left is proved for the next "
        "batch. If all that is added keeps within the reserve's limits, it fits once earlier "
        "orders may move among themselves; on spare legs, or in a strict reserve, none has to"
    )
    return lines


def _left_words(left: Sellable) -> str:
    sites = len(left.pairs)
    pairs = int((left.pairs > 0).sum()) // 2
    alone = f"{pairs} of the {sites * (sites - 1) // 2} pairs could each have one or more alone"
    if left.limit:
        return f"any further {left.service} orders with at most {left.limit} at each site still fit"
    lack = "cannot be" if left.exact else "is not"
    return f"one more {left.service} at every site {lack} promised, and {alone}"


def price_lines(result: Result) -> dict[str, str]:
    """These stand in place of the saving. Their figures come from short searches."""
    cost = result.bill.cost

    def amount(figure: Decimal) -> str:
        return money(figure, result.problem.currency)

    words = "not worked out"
    if (without := result.cost_without_reserve) is not None:
        words = f"{amount(without)} is the cheapest found, so the reserve adds "
        words += amount(cost - without)
        if without and result.problem.keep is None:
            words += f" ({(cost - without) / without:.1%})"
    lines = {"Without reserve": words}
    if (hubbed := result.cost_with_hub) is not None and hubbed < cost:
        lines["With a hub"] = (
            f"{amount(hubbed)} with a hub at {result.suggested_hub}, which would save "
            f"{amount(cost - hubbed)}; orders could then come one by one"
        )
    elif hubbed is not None:
        lines["With a hub"] = f"no cheaper plan was found with one at {result.suggested_hub}"
    return lines
