import json
import textwrap
import uuid

import attrs
import pytest
from hypothesis import HealthCheck, settings

import groomkit
from groomkit.cli.main import run

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@attrs.frozen
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process."""

    def invoke(*arguments):
        capsys.readouterr()
        status = run([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return invoke


@pytest.fixture(scope="session")
def registry():
    """Everything installed. Tests that register plugins make a registry of their own."""
    return groomkit.Registry.discover()


@pytest.fixture
def installed_plugin(tmp_path, monkeypatch):
    """Put a distribution with one entry point on the path. Its source gets the whole API."""

    def install(package, source):
        folder, module = tmp_path / "site", f"{package.replace('-', '_')}_{uuid.uuid4().hex}"
        (info := folder / f"{package.replace('-', '_')}-1.0.dist-info").mkdir(parents=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[groomkit]\n{package} = {module}\n")
        (folder / f"{module}.py").write_text(f"from groomkit import *\n{textwrap.dedent(source)}\n")
        monkeypatch.syspath_prepend(folder)

    return install
