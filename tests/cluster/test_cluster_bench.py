"""`pysolver bench --ray` on a real cluster that loses a node."""

import os
import shlex

from racing.racetrack import PAIR, Bench, finish, is_running, says, scripted, wait_until, write


def test_runs_are_spread_and_those_of_a_dead_node_are_run_again(
    ray_cluster, tmp_path, minizinc_executable
):
    files = {"instances/pair.mzn": 'include "../rules.mzn";', "rules.mzn": PAIR}
    write(tmp_path, files | {f"instances/{n}.dzn": f"n = {n};" for n in (3, 4, 5)})
    started, go = tmp_path / "started", tmp_path / "go"
    started.mkdir()
    script = (
        f"touch {shlex.quote(str(started))}/$$\n"
        f"until [ -e {shlex.quote(str(go))} ]; do sleep 0.1; done\n"
    )
    solver = scripted(tmp_path, "waiter", script + says("x = 2;", "y = 1;", "----------"))
    bench = Bench(tmp_path, minizinc_executable)
    process = bench.start("--ray", ray_cluster.address, "--solver", solver, "--seconds", 1000)

    # Three runs do not fit on one node.
    wait_until(lambda: len(os.listdir(started)) == 3 or process.poll() is not None)
    lost = set(map(int, os.listdir(started))) & set(ray_cluster.second.processes())
    ray_cluster.second.kill()
    go.touch()
    status, output = finish(process)

    assert status == 0 and lost, output
    assert len(os.listdir(started)) == 3 + len(lost)
    outcomes = [(run["objective"], run["verdict"], run["error"]) for run in bench.runs()]
    assert outcomes == [(5, "checked", "")] * 3
    assert not any(is_running(int(name)) for name in os.listdir(started))


def test_ray_is_not_imported_without_the_flag(tmp_path, minizinc_executable):
    write(tmp_path, {"instances/pair.mzn": PAIR + "n = 3;", "ray.py": "raise SystemExit(9)"})
    bench = Bench(tmp_path, minizinc_executable)  # its folder comes first on the command's path
    assert bench()[0] == 0
