"""The strategies that apply to every traffic class."""

from groomkit import Strategy, hookimpl
from groomkit_builtin.strategies.all_designs import AllDesigns, AllUnidirectionalDesigns
from groomkit_builtin.strategies.auto import Auto
from groomkit_builtin.strategies.descent import Descent
from groomkit_builtin.strategies.no_grooming import NoGrooming
from groomkit_builtin.strategies.search import Search


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [Auto, NoGrooming, Search, Descent, AllDesigns, AllUnidirectionalDesigns]
