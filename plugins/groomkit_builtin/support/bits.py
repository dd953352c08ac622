"""Sets of up to 64 members as signed words, and random numbers, for kernels."""

from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import from_dtype, types
from numba.extending import intrinsic

from groomkit_builtin.support.compiler import Record, inlined


def _word_operation(emit: Callable[[Any, Any], Any]) -> Callable[[int], int]:
    def typer(_typing_context: Any, word: Any) -> Any:
        return types.int64(types.int64), lambda _c, builder, _s, args: emit(builder, args[0])

    return cast("Callable[[int], int]", intrinsic(typer))


count_bits = _word_operation(lambda builder, word: builder.ctpop(word))
lowest_bit = _word_operation(lambda builder, word: builder.cttz(word, ir.IntType(1)(0)))
# Plain `word - 1` may be assumed not to overflow, and it does for bit 63 alone.
without_lowest = _word_operation(
    lambda builder, word: builder.and_(word, builder.sub(word, word.type(1)))
)


def record_at(dtype: np.dtype[np.void]) -> Callable[[int], Record]:
    """For kernels: a function from an address to the record there. The caller keeps it alive."""
    kind = from_dtype(dtype)

    def typer(_typing_context: Any, address: Any) -> Any:
        return kind(types.int64), lambda c, b, _s, args: b.inttoptr(args[0], c.get_value_type(kind))

    return cast("Callable[[int], Record]", intrinsic(typer))


def word_of(members: Iterable[int]) -> int:
    """A set of numbers below 64 as a signed word."""
    word = sum(1 << int(member) for member in members)
    return word - (1 << 64) if word >> 63 else word


def members_of(word: int) -> list[int]:
    return [bit for bit in range(64) if int(word) >> bit & 1]


@inlined
def _random_bits(state: Record) -> int:
    """The top 31 bits of Knuth's 64-bit linear congruential generator."""
    state.random = state.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(state.random >> np.uint64(33))  # type: ignore[return-value]


@inlined
def random_below(state: Record, count: int) -> int:
    return _random_bits(state) * count >> 31


@inlined
def random_fraction(state: Record) -> float:
    """Strictly between 0 and 1."""
    return (_random_bits(state) + 0.5) / 2147483648.0


@inlined
def random_bit(state: Record, word: int) -> int:
    """One member of a set, or -1 if it is empty."""
    if word == 0:
        return -1
    for _ in range(random_below(state, count_bits(word))):
        word = without_lowest(word)
    return lowest_bit(word)
