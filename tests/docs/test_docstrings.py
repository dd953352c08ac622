"""The public API is documented, and its examples are true."""

import doctest
import inspect
import re

import pytest

import groomkit
import groomkit.testing
from tests.support.shared import ROOT

PUBLIC = {
    name: getattr(module, name)
    for module in (groomkit, groomkit.testing)
    for name in module.__all__
}
OURS = {
    name: thing
    for name, thing in PUBLIC.items()
    if (inspect.isfunction(thing) or inspect.isclass(thing)) and "groomkit" in thing.__module__
}


def test_the_reference_lists_every_public_name():
    listed = set(re.findall(r"groomkit[\w.]*\.(\w+)", (ROOT / "docs" / "api.md").read_text()))
    assert set(PUBLIC) - listed == set()


def test_everything_public_is_described_and_functions_explain_their_parameters():
    for name, thing in OURS.items():
        text = inspect.cleandoc(thing.__doc__ or "")
        assert text, name
        if inspect.isfunction(thing):
            section = text.partition("Parameters\n-")[2].partition("\n\n")[0]
            named = re.findall(r"\w+", " ".join(re.findall(r"(?m)^\S.*", section)))
            assert sorted(named) == sorted(inspect.signature(thing).parameters), name
            assert ">>>" in text, name


@pytest.mark.parametrize("name", [name for name in OURS if ">>>" in (OURS[name].__doc__ or "")])
def test_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"groomkit": groomkit, name: OURS[name]}
    example = doctest.DocTestParser().get_doctest(OURS[name].__doc__, names, name, None, 0)
    assert not doctest.DocTestRunner().run(example).failed
