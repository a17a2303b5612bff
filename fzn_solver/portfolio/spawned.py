"""The main module of a spawned follower. Standard input is its lifeline."""

from __future__ import annotations

import os
import sys

from fzn_solver.portfolio import lifeline


def main() -> None:
    lifeline.hold(0)
    # Imported only now, so that the lifeline covers the import.
    from fzn_solver.portfolio.follower import load_and_serve
    from fzn_solver.portfolio.pipes import PipeLink

    load_and_serve(PipeLink(int(sys.argv[1]), int(sys.argv[2])))
    os._exit(1)


if __name__ == "__main__":
    main()
