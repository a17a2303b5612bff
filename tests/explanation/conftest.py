import signal
import sys

import pytest

from fzn_solver.tools import command


@pytest.fixture
def explain(minizinc_executable, tmp_path, monkeypatch, capsys):
    """Runs `pysolver explain` on a text, and gives what it prints."""
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGINT)

    def run(text, *words, status=0):
        (tmp_path / "m.mzn").write_text(text, "utf-8")
        monkeypatch.setattr(sys, "argv", ["pysolver", "explain", "m.mzn", *words])
        assert command.main() == status
        return capsys.readouterr()

    yield run
    signal.signal(signal.SIGINT, handler)
