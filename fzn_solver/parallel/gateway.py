"""The main module of the process that is Ray's driver on the leader's behalf.

A driver needs the GIL for its threads, takes over signals, logs, and is ended by Ray when the
cluster dies. In a process of its own none of that touches the leader or its solutions. Standard
input is the lifeline, and Ray ends a driver's actors with it, so there is nothing to tidy up.

The leader gets a pair of pipes for each actor that has loaded the model. Their bytes are relayed
with one call at a time each way and never retried, so what arrives is a prefix of what was sent,
and a slow reader holds the writer back as any pipe does.
"""

from __future__ import annotations

import marshal
import os
import socket
import sys
import threading
import time
from contextlib import suppress
from types import ModuleType
from typing import Any

from fzn_solver.model.items import InputError
from fzn_solver.parallel import actor, cluster, lifeline, roles
from fzn_solver.parallel.messages import Message
from fzn_solver.parallel.pipes import CAPACITY, PipeLink
from fzn_solver.parallel.remote import FAILED, JOINED, LONGEST_TEXT, WARNING
from fzn_solver.system import host

_MOST_FOLLOWERS = 255
_WATCH_SECONDS = 1
_MOST_SILENCES = 3
_PAUSE_SECONDS = 0.01  # between small transfers, since a call costs the same however small


class Gateway:
    def __init__(self, ray: ModuleType, news: socket.socket, job: Message) -> None:
        self.ray = ray
        self.news = news
        self.job = ray.put(job)  # each node fetches it once
        self.version = actor.installed_version()
        ray.cloudpickle.register_pickle_by_value(actor)
        options = {"num_cpus": 1, "max_concurrency": 2, "scheduling_strategy": "SPREAD"}
        self.actors = ray.remote(**options)(actor.Follower)

    def run(self, address: str, wanted: int) -> None:
        """Until the followers or the head are gone. With none wanted, each free CPU gets one."""
        free = int(self.ray.available_resources().get("CPU", 0))
        wanted = wanted or min(max(free, 1), _MOST_FOLLOWERS)
        if wanted > free:
            text = f"the cluster has free CPUs for {free} of {wanted} workers; the others wait"
            tell(self.news, WARNING, text)
        threads = [
            threading.Thread(target=self._attend, args=(number, self.actors.remote()))
            for number in range(1, wanted + 1)
        ]
        for thread in threads:
            thread.start()
        if address == "auto":
            address = self.ray.get_runtime_context().gcs_address
        # Ray would spend a minute, and a core, on a dead head, while cubes wait on dead actors.
        silences = 0
        while any(thread.is_alive() for thread in threads):
            time.sleep(_WATCH_SECONDS)
            silences = 0 if _answers(address) else silences + 1
            if silences == _MOST_SILENCES:
                tell(self.news, FAILED, f"--ray {address}: the head no longer answers")
                return

    def _attend(self, number: int, follower: Any) -> None:
        place = "the cluster"
        try:
            node, place = self.ray.get(follower.whereabouts.remote())
            refusal = self.ray.get(follower.start.remote(self.version, number, self.job))
            if refusal is None:
                self._relay(follower, *self._introduce(number, node, place))
        except Exception as error:
            refusal = str(error).strip().partition("\n")[0]
        if refusal is not None:
            tell(self.news, WARNING, f"cannot start a worker on {place}: {refusal}")
        self.ray.kill(follower)

    def _introduce(self, number: int, node: str, place: str) -> tuple[int, int]:
        """Returns our ends of the pipes."""
        (reading, its_writing), (its_reading, writing) = os.pipe(), os.pipe()
        host.widen(writing, CAPACITY)
        body = marshal.dumps((JOINED, place, number, node))
        socket.send_fds(self.news, [body], [its_reading, its_writing])
        os.close(its_reading)
        os.close(its_writing)
        return reading, writing

    def _relay(self, follower: Any, reading: int, writing: int) -> None:
        """Until either direction ends. Then the leader sees its link close."""
        ray, failures = self.ray, (OSError, self.ray.exceptions.RayError)

        def push() -> None:
            with suppress(*failures):
                while data := os.read(reading, actor.CHUNK):
                    ray.get(follower.push.remote(data))
                    _pause_after(data)
            os.close(reading)

        pusher = threading.Thread(target=push, daemon=True)
        pusher.start()
        with suppress(*failures):
            while pusher.is_alive() and (data := ray.get(follower.pull.remote())) is not None:
                actor.write_all(writing, data)
                _pause_after(data)
        os.close(writing)


def _answers(address: str) -> bool:
    try:
        cluster.check(address)
    except InputError:
        return False
    return True


def _pause_after(data: bytes) -> None:
    if len(data) < actor.CHUNK // 16:
        time.sleep(_PAUSE_SECONDS)


def tell(news: socket.socket, kind: int, text: str) -> None:
    news.send(marshal.dumps((kind, text[:LONGEST_TEXT])))


def main() -> None:
    lifeline.hold(0)
    os.environ["RAY_ENABLE_AUTO_CONNECT"] = "0"  # or a call after a failure would start a cluster
    os.environ["RAY_CLIENT_RECONNECT_GRACE_PERIOD"] = "0"  # with ray://, actors would outlive us
    reading, writing, descriptor = map(int, sys.argv[1:])
    link, news = PipeLink(reading, writing), socket.socket(fileno=descriptor)
    while not (orders := link.receive()):
        time.sleep(roles.LOOK_SECONDS)
    address, wanted, job = orders.pop()
    try:
        with cluster.connect(address) as ray:
            gateway = Gateway(ray, news, job)
            del job
            gateway.run(address, wanted)
            os._exit(0)  # a polite end would wait for a head that may be dead
    except Exception as error:
        is_known = isinstance(error, InputError)
        tell(news, FAILED, str(error) if is_known else f"--ray {address}: {error!r}")
    os._exit(1)


if __name__ == "__main__":
    main()
