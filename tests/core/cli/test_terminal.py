"""The command as a process of its own, with a terminal for its standard error."""

import json
import os
import signal
import subprocess
import sys

import pytest

from tests.support import forms

pty = pytest.importorskip("pty")


def on_terminal(*arguments, interrupt_at=None):
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "groomkit", *map(str, arguments)]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=environment,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal:
            while True:
                try:
                    shown += (more := terminal.read(4096))
                except OSError:  # how Linux says that the process has closed it
                    break
                if not more:  # how macOS says it
                    break
                if interrupt_at and interrupt_at in shown:
                    process.send_signal(signal.SIGINT)
                    interrupt_at = None
        return process.stdout.read(), shown.decode(errors="replace"), process.wait()


def test_design_shows_progress_and_ctrl_c_returns_the_best_so_far():
    out, shown, status = on_terminal(
        "design",
        "--nodes",
        15,
        "-g",
        16,
        "-t",
        21,
        "--time-limit",
        100,
        "--json",
        interrupt_at=b"best 9",
    )
    document = json.loads(out)
    assert (status, document["verdict"], document["interrupted"]) == (0, "feasible", True)
    assert document["adms"] < 100
    assert "Traceback" not in shown


def test_a_folder_of_many_files_shows_a_progress_bar(tmp_path):
    for number in range(2000):
        (tmp_path / f"{number}.xml").write_bytes(forms.sndlib_xml())
    out, shown, status = on_terminal("inspect", tmp_path, "--circuit", "OC-3")
    assert (status, b"2,000 matrices" in out) == (0, True)
    assert "Reading" in shown
    assert "/2000" in shown


@pytest.mark.parametrize("arguments", [["--help"], ["plugins"], ["design", "--help"]])
def test_help_loads_no_heavy_library(arguments):
    code = f"import sys; from groomkit.cli.main import run; run({arguments}); print(*sys.modules)"
    modules = (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
        .stdout.splitlines()[-1]
        .split()
    )
    assert not {"numba", "scipy", "matplotlib", "networkx"} & set(modules)
