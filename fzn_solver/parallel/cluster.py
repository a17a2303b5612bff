"""Connecting to a Ray cluster that is already running. Only `connect` imports Ray."""

from __future__ import annotations

import importlib.util
import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from types import ModuleType

from fzn_solver.model.items import InputError
from fzn_solver.system import host

_ANSWER_SECONDS = 5
_CLIENT = "ray://"
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
# How a gRPC client opens (RFC 9113, 3.4). A server must answer with its settings.
_PREFACE = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + bytes([0, 0, 0, 4, 0, 0, 0, 0, 0])
_SETTINGS = b"\x04"

_lock = threading.Lock()
_users: list[str] = []  # the address for each open `connect`, if the connection is ours


@contextmanager
def connect(address: str) -> Iterator[ModuleType]:
    """Yields the `ray` module, connected, or raises `InputError`. Uses may nest and overlap.

    If the host program has connected Ray itself, that connection is used and left as it is.
    """
    with _lock:
        is_borrowed = not _users and "ray" in sys.modules and sys.modules["ray"].is_initialized()
        if not is_borrowed:
            if not _users:
                _open(address)
            elif address != _users[0]:
                raise _error(address, f"this process is already connected to {_users[0]}")
            _users.append(address)
    try:
        yield sys.modules["ray"]
    finally:
        if not is_borrowed:
            with _lock:
                _users.pop()
                if not _users:
                    sys.modules["ray"].shutdown()


def check(address: str) -> None:
    """Finds the usual mistakes, on which Ray itself would retry for minutes."""
    if not host.IS_POSIX:
        raise _error(address, "a cluster needs Linux or macOS; -p alone uses this machine")
    if importlib.util.find_spec("ray") is None:
        raise _error(
            address, 'Ray is not installed; in pysolver\'s source run `pip install ".[cluster]"`'
        )
    if (address := _resolved(address)) == "auto":
        return
    try:
        with socket.create_connection(_host_and_port(address), _ANSWER_SECONDS) as head:
            if os.environ.get("RAY_USE_TLS", "0").lower() in ("1", "true"):
                return
            head.sendall(_PREFACE)
            answer = head.recv(4, socket.MSG_WAITALL)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise _error(address, f"no Ray cluster answers there ({cause})") from None
    if answer[3:] != _SETTINGS:
        raise _error(address, "what answers there is not Ray's head, whose usual port is 6379")


def _host_and_port(address: str) -> tuple[str, int]:
    name, _, port = address.removeprefix(_CLIENT).rpartition(":")
    if not name or "/" in name or not port.isdecimal() or not 0 < int(port) < 1 << 16:
        raise _error(address, "expected HOST:PORT as `ray start --head` prints it, or auto")
    return name.strip("[]"), int(port)


def _open(address: str) -> None:
    check(address)
    address = _resolved(address)
    os.environ["RAY_USAGE_STATS_ENABLED"] = "0"
    if address != "auto" and _host_and_port(address)[0] in _LOOPBACK:
        # Otherwise Ray puts this machine's outward address in the place of the one given.
        os.environ.setdefault("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
    on_termination = signal.getsignal(signal.SIGTERM)
    try:
        ray = importlib.import_module("ray")
        if address != "auto" and not address.startswith(_CLIENT) and not _has_local_node():
            raise ConnectionError(
                f"this machine is not a node; `ray start --address {address} --num-cpus 0` joins it"
            )
        # Ray puts the current folder on each worker's path, where it could shadow pysolver.
        with chdir(os.sep):
            ray.init(address, log_to_driver=False, logging_level="ERROR")
    except Exception as error:
        if "ray" in sys.modules:
            sys.modules["ray"].shutdown()
        cause = " ".join(str(error.__cause__ or error).split())
        raise _error(address, cause.rstrip(".")) from None
    finally:
        if on_termination is not None and threading.current_thread() is threading.main_thread():
            signal.signal(signal.SIGTERM, on_termination)


def _resolved(address: str) -> str:
    """Ray would read the variable itself, and start a cluster if it says `local`."""
    return (os.environ.get("RAY_ADDRESS") or address) if address == "auto" else address


def _has_local_node() -> bool:
    """Ray would wait a minute for one. It has no public way to ask, so in doubt there is."""
    find = getattr(sys.modules.get("ray._private.services"), "find_node_ids", None)
    return find is None or bool(find())


def _error(address: str, cause: str) -> InputError:
    return InputError(f"--ray {address}: {cause}")
