"""What a user can ask for. The flags, `--help`, the keywords of `solve` and the solver
configuration are all made from the declarations in `Options`."""

from __future__ import annotations

import sys

from fzn_solver.standard import Any, Callable, Generic, NamedTuple, Self, TypeVar

MOST_WORKERS = 256

T = TypeVar("T")
File = tuple[str, bytes]  # a path and the text there


class UsageError(ValueError):
    """Flags or keywords that make no sense."""


class Kind(NamedTuple):
    flag_type: str  # as a solver configuration names it
    keyword_type: str  # as a message does


SWITCH = Kind("bool", "True or False")
INTEGER = Kind("int", "an integer")
MEBIBYTES = Kind("int", "an integer number of MiB")
MILLISECONDS = Kind("int", "a number of milliseconds or a timedelta")
NUMBER = Kind("float", "a number")
ADDRESS = Kind("string", "an address")
PATH = Kind("string", "a path")
PATHS = Kind("string", "a path or several")  # the flag may be repeated


class Option(Generic[T]):
    """`usage` is the short flag, the help's name for the value, both or neither. The IDE shows the
    `label`, and a long one pushes the value out of sight. A value that fails the `check` gets the
    `complaint`, in which it may be formatted."""

    def __init__(
        self,
        kind: Kind,
        default: T,
        usage: str,
        description: str,
        label: str = "",
        check: Callable[[T], bool] = lambda _: True,
        complaint: str = "",
    ) -> None:
        self.kind = kind
        self.default = default
        self.short = usage[:2] if usage.startswith("-") else ""
        self.value_name = usage.removeprefix(self.short).strip()
        self.description = description
        self.label = label
        self.check = check
        self.complaint = complaint

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name
        self.long = "--" + name.replace("_", "-")

    def __get__(self, options: object, owner: type) -> T:
        return self.default


def switch(usage: str, description: str, label: str = "") -> Option[bool]:
    return Option(SWITCH, False, usage, description, label)


def _gap(kind: str, value_name: str, most: str) -> Option[float]:
    description = f"stop once |best - bound| is at most {most}"
    complaint = f"the {kind} gap must be a number that is not negative, not '{{:g}}'"
    label = f"Stop at {kind} gap"
    return Option(NUMBER, 0.0, value_name, description, label, lambda gap: gap >= 0, complaint)


class Options:
    # Those that the FlatZinc specification defines, which MiniZinc knows by their short flags.
    all_solutions = switch("-a", "print every solution, or every improving one if optimising")
    num_solutions = Option[int | None](
        INTEGER,
        None,
        "-n N",
        "print up to N solutions of a satisfaction problem; 0: all",
        check=lambda count: count is None or count >= 0,
        complaint="the number of solutions cannot be negative",
    )
    intermediate = switch("-i", "print every improving solution if optimising")
    free_search = switch("-f", "mix the model's search with the solver's own")
    statistics = switch("-s", "print statistics at the end")
    verbose = switch("-v", "log progress to standard error")
    parallel = Option(
        INTEGER,
        1,
        "-p N",
        "search with N workers, each a process",
        check=lambda count: 1 <= count <= MOST_WORKERS,
        complaint=f"the number of workers must be from 1 to {MOST_WORKERS}",
    )
    random_seed = Option(INTEGER, 0, "-r SEED", "seed the random choices")
    time_limit = Option[float](
        MILLISECONDS, 0, "-t MS", "stop MS milliseconds after the process starts; 0: never"
    )

    relative_gap = _gap("relative", "R", "R times |best|")
    absolute_gap = _gap("absolute", "D", "D")
    pool = Option(
        INTEGER,
        0,
        "N",
        "print up to N good solutions that differ as much as possible; 0: no pool",
        "Pool of diverse solutions",
        check=lambda size: size >= 0,
        complaint="the size of the pool cannot be negative",
    )
    pool_gap = Option(
        NUMBER,
        0.0,
        "R",
        "admit to the pool what is within R times |best| of the best",
        "Relative gap of the pool",
        check=lambda gap: gap >= 0,
        complaint="the pool's gap must be a number that is not negative, not '{:g}'",
    )
    stall_time = Option[float](
        MILLISECONDS,
        0,
        "MS",
        "stop once the last solution is MS milliseconds old; 0: never",
        "Stall time (ms, 0: none)",
        check=lambda limit: limit >= 0,
        complaint="the stall time cannot be negative",
    )
    warm_start = Option(
        PATH,
        "",
        "FILE",
        "start from the last solution in FILE, an earlier run's output",
        "Warm start (file)",
    )
    memory_limit = Option(
        MEBIBYTES,
        0,
        "MIB",
        "stop once the workers together hold MIB MiB; 0: no limit",
        "Memory limit (MiB, 0: none)",
        check=lambda limit: limit >= 0,
        complaint="the memory limit cannot be negative",
    )
    no_learning = switch(
        "", "search depth first, without learning from conflicts", "Search without learning"
    )
    no_presolve = switch("", "solve the model as it is written", "Solve without presolving")
    explain = switch(
        "",
        "if there is no solution, print a minimal set of conflicting constraints",
        "Explain unsatisfiability",
    )
    profile = switch(
        "", "end with the costs of each constraint item and tactic", "Profile the constraints"
    )
    plugin = Option[tuple[str, ...]](
        PATHS, (), "FILE", "load constraints from a Python file", "Plugin (Python file)"
    )
    ray = Option(
        ADDRESS,
        "",
        "ADDRESS",
        "run the workers of -p on the Ray cluster at ADDRESS",
        "Ray cluster address",
    )
    spawn = switch(
        "",
        "start the workers of -p afresh, even where they could be forked",
        "Start workers afresh",
    )
    check_reasons = switch(
        "", "prove each reason that a propagator gives (slow)", "Check reasons (slow)"
    )
    known_solution = Option(
        PATH,
        "",
        "FILE",
        "stop at the first inference that excludes the solution in FILE",
        "Known solution (file)",
    )

    # These have no flag. The files' texts travel here, so workers need no access to the files.
    plugin_files: tuple[File, ...] = ()
    predicates: tuple[Any, ...] = ()  # like those of a plugin, but given as objects
    known_solution_file: File | None = None
    on_progress: Callable[[Any], object] | None = None  # a session takes it out
    always_forks = False  # even where another thread may hold a lock

    def __init__(self, **values: object) -> None:
        for name, value in values.items():
            if not hasattr(self, name):
                raise TypeError(f"there is no option `{name}`")
            setattr(self, name, value)

    def replace(self, **changes: object) -> Self:
        return type(self)(**vars(self) | changes)

    def check(self) -> None:
        for option in OPTIONS:
            if not option.check(value := getattr(self, option.name)):
                raise UsageError(option.complaint.format(value))

    @property
    def seconds_allowed(self) -> float:
        """MiniZinc passes a negative limit when flattening has used up the time."""
        if self.time_limit == 0 or self.time_limit > sys.maxsize:
            return float("inf")
        return max(self.time_limit, 0) / 1000

    @property
    def solutions_wanted(self) -> int | None:
        """Of a satisfaction problem; None means all."""
        if self.num_solutions is None:
            return None if self.all_solutions else 1
        return self.num_solutions or None

    @property
    def has_plugins(self) -> bool:
        return bool(self.plugin or self.plugin_files or self.predicates)

    @property
    def wants_each_improvement(self) -> bool:
        return self.all_solutions or self.intermediate


def declared_in(owner: type) -> list[Option[Any]]:
    return [value for value in vars(owner).values() if isinstance(value, Option)]


OPTIONS = declared_in(Options)
