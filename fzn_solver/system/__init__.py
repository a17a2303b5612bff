"""What differs between operating systems.

`posix.py` and `windows.py` define the same names. `calls.pxd` serves threads that have no GIL.
"""

import sys

if sys.platform == "win32":
    from fzn_solver.system import windows as host
else:
    from fzn_solver.system import posix as host

__all__ = ["host"]
