"""A real Ray cluster of two nodes, which listens on loopback and contacts nothing else."""

import ctypes
import importlib.util
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pytest

HANG_SECONDS = 120
CPUS_PER_NODE = 2
PR_SET_PDEATHSIG = 1
LOOPBACK_ONLY = {
    # Else Ray finds its own address by opening a socket towards a public one.
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",
    "RAY_USAGE_STATS_ENABLED": "0",
    # With reporting off, the head would still report once that it is off.
    "RAY_USAGE_STATS_REPORT_URL": "",
}
QUICK_AND_SMALL = {
    "RAY_health_check_initial_delay_ms": "0",
    "RAY_health_check_period_ms": "200",
    "RAY_health_check_failure_threshold": "3",
    "RAY_memory_monitor_refresh_ms": "0",
    "RAY_enable_worker_prestart": "0",
    "RAY_prestart_worker_first_driver": "0",
}
START_HEAD = (
    *("-m", "ray.scripts.scripts", "start", "--head", "--block", "--node-ip-address=127.0.0.1"),
    *("--disable-usage-stats", "--include-dashboard=false", "--dashboard-agent-listen-port=0"),
    *(f"--num-cpus={CPUS_PER_NODE}", "--num-gpus=0", '--resources={"TPU": 0}'),
    *("--object-store-memory=80000000", "--min-worker-port=0", "--max-worker-port=0"),
)


class Node:
    """It has a session of its own, so that its processes can be told from others."""

    def __init__(self, folder, environment, *words):
        descriptor, log = tempfile.mkstemp(".log", dir=folder)
        self.log = Path(log)
        prctl = ctypes.CDLL(None).prctl
        self.process = subprocess.Popen(
            [sys.executable, "-P", *map(str, words)],
            cwd=folder,
            env={**environment, "PYTHONUNBUFFERED": "1"},
            stdin=subprocess.DEVNULL,
            stdout=descriptor,
            stderr=descriptor,
            start_new_session=True,
            preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, signal.SIGTERM),  # if pytest is killed
        )
        os.close(descriptor)

    @property
    def is_alive(self):
        return self.process.poll() is None

    def await_start(self):
        deadline = time.monotonic() + HANG_SECONDS
        while "Ray runtime started" not in self.log.read_text():
            assert self.is_alive and time.monotonic() < deadline, self.log.read_text()
            time.sleep(0.05)

    def processes(self):
        """The command line of each of its living processes, by id."""
        found = {}
        for folder in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                state, _, _, session = (folder / "stat").read_text().rpartition(")")[2].split()[:4]
                if int(session) == self.process.pid and state != "Z":
                    found[int(folder.name)] = (folder / "cmdline").read_text().replace("\0", " ")
        return found

    def signal(self, number):
        for process in self.processes():
            with suppress(ProcessLookupError):
                os.kill(process, number)

    def kill(self):
        """As if the machine had lost power: nothing gets to say goodbye."""
        while self.process.returncode is None and self.processes():
            self.signal(signal.SIGSTOP)
            self.signal(signal.SIGKILL)
        self.process.wait()


class Cluster:
    """`address` is for `--ray`, and `environment` for the process that is given it."""

    def __init__(self):
        self.folder = tempfile.mkdtemp(prefix="ray")  # short, since it holds sockets
        # Without this file the head asks the metadata services of clouds where it runs.
        Path(self.folder, "ray_bootstrap_config.yaml").write_text("{}")
        inherited = {name: text for name, text in os.environ.items() if name[:4] != "RAY_"}
        self.settings = {**LOOPBACK_ONLY, **QUICK_AND_SMALL, "RAY_TMPDIR": self.folder}
        self.settings["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
        self.environment = {**inherited, **self.settings, "HOME": self.folder}
        self.overlay = Path(self.folder, "overlay")  # first on the second node's module path
        self.overlay.mkdir()
        self.address = self.head = self.second = None

    def mend(self):
        """Starts whichever nodes are not running."""
        if self.head is None or not self.head.is_alive:
            self.kill()
            with socket.create_server(("127.0.0.1", 0)) as probe:
                port = probe.getsockname()[1]
            self.address = f"127.0.0.1:{port}"
            self.head = Node(self.folder, self.environment, *START_HEAD, f"--port={port}")
            self.head.await_start()
        if self.second is None or not self.second.is_alive:
            paths = filter(None, [str(self.overlay), self.environment.get("PYTHONPATH")])
            environment = self.environment | {"PYTHONPATH": os.pathsep.join(paths)}
            words = Path(__file__).with_name("second_node.py"), self.address, CPUS_PER_NODE
            self.second = Node(self.folder, environment, *words)
            self.second.await_start()

    def kill(self):
        for node in (self.second, self.head):
            if node is not None:
                node.kill()


@pytest.fixture(scope="module")
def _shared_cluster():
    if importlib.util.find_spec("ray") is None:
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up('Ray is not installed; `pip install ".[cluster]"` installs it')
    if sys.platform != "linux":
        pytest.skip("the nodes' processes are found through /proc")
    cluster = Cluster()
    yield cluster
    cluster.kill()
    shutil.rmtree(cluster.folder, ignore_errors=True)


@pytest.fixture
def ray_cluster(_shared_cluster, monkeypatch):
    """Two living nodes, `head` and `second`, either of which a test may `kill()`.

    Ray's settings are in `os.environ` meanwhile, for this process and those that it starts.
    """
    _shared_cluster.mend()
    for name, text in _shared_cluster.settings.items():
        monkeypatch.setenv(name, text)
    return _shared_cluster
