"""`--ray` without a cluster to be had, and runs without `--ray`."""

import importlib.util
import os
import socket
import subprocess
import threading

import pytest

from fzn_solver.model.items import InputError
from fzn_solver.parallel import cluster

MODEL = "var 1..3: x :: output_var; solve maximize x;"
LONG = "var 1..150: x :: output_var; var 1..150: y :: output_var; solve satisfy;"


@pytest.fixture
def installed():
    if importlib.util.find_spec("ray") is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Ray is not installed")


@pytest.fixture
def port():
    """A socket that is bound, so the port is ours, but does not listen yet."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield bound


def address_of(bound):
    return "{}:{}".format(*bound.getsockname())


@pytest.mark.parametrize("flags", [(), ("-p", "2"), ("-p", "2", "--spawn")])
def test_ray_is_never_imported_without_the_flag(fzn_pysolver, flags):
    environment = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    result = fzn_pysolver("-a", *flags, model=LONG, env=environment, stdout=subprocess.DEVNULL)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert result.returncode == 0 and "fzn_solver.solver.solver" in imported
    assert not imported & {"ray", "fzn_solver.parallel.cluster"}


def test_missing_ray_names_the_extra(monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r'pip install "\.\[cluster\]"'), cluster.connect("auto"):
        pass


@pytest.mark.parametrize("address", ["local", "6379", "head:", "head:99999", "http://head:8265"])
def test_malformed_address_is_an_error(installed, address):
    with pytest.raises(InputError, match="expected HOST:PORT"), cluster.connect(address):
        pass


def test_address_that_refuses_is_an_error_even_for_a_small_model(installed, fzn_pysolver, port):
    result = fzn_pysolver("--ray", address_of(port), model=MODEL)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith(f"--ray {address_of(port)}: no Ray cluster answers there")


def test_other_service_is_an_error(installed, port):
    def answer():
        with port.accept()[0] as client:
            client.recv(100)
            client.sendall(b"HTTP/1.0 400 Bad Request\r\n\r\n")

    port.listen()
    threading.Thread(target=answer, daemon=True).start()
    with pytest.raises(InputError, match="is not Ray's head"):
        cluster.check(address_of(port))


def test_time_limit_holds_while_the_address_is_silent(installed, fzn_pysolver, port):
    port.listen()
    result = fzn_pysolver("--ray", address_of(port), "-t", "500", model=MODEL)
    assert (result.returncode, result.stdout) == (0, "=====UNKNOWN=====\n")
