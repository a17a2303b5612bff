"""`second_node.py ADDRESS CPUS` joins a cluster as `ray.cluster_utils` would, and stays.

`ray start --address` runs only in the mode in which Ray listens on every interface.
"""

import signal
import sys

from ray._private.node import Node
from ray._private.parameter import RayParams

if __name__ == "__main__":
    parameters = RayParams(
        gcs_address=sys.argv[1],
        node_ip_address="127.0.0.1",
        num_cpus=int(sys.argv[2]),
        num_gpus=0,
        resources={"TPU": 0},
        object_store_memory=80_000_000,
        dashboard_agent_listen_port=0,
        min_worker_port=0,
        max_worker_port=0,
    )
    node = Node(parameters, head=False)
    print("Ray runtime started", flush=True)
    signal.pause()
