"""The command line of `fzn-pysolver`: its parser and its help."""

from __future__ import annotations

import os

from fzn_solver import __version__
from fzn_solver.options import OPTIONS, PATHS, Option, Options, UsageError, declared_in, switch
from fzn_solver.standard import Any, Sequence

USAGE = "usage: fzn-pysolver [flags] FILE"


class Requests:
    """The flags that ask for no search."""

    help = switch("-h", "print this help and exit")
    version = switch("", "print the version and exit")


FLAGS = OPTIONS + declared_in(Requests)


def parse(words: Sequence[str]) -> tuple[Options, str] | str:
    """The options and the file to solve, or else a text to print."""
    given, files = _split(words)
    options, requests = Options(), Requests()
    for name, text in given:
        flag = next(flag for flag in FLAGS if name in (flag.short, flag.long))
        value = _value(flag, name, text, options)
        setattr(options if flag in OPTIONS else requests, flag.name, value)
    if requests.help or requests.version:
        return _help_text() if requests.help else f"fzn-pysolver {__version__}\n"

    options.check()
    if not files:
        raise UsageError("no FlatZinc file given")
    if len(files) > 1:
        raise UsageError(_too_many(files))
    return options, files[0]


def _split(words: Sequence[str]) -> tuple[list[tuple[str, str]], list[str]]:
    """The flags with their values, and the files. Even getopt would add a third to the start-up,
    so it gets only a line that is not plain. argparse would add more."""
    has_value = {name: bool(flag.value_name) for flag in FLAGS for name in (flag.short, flag.long)}
    given, files, rest = [], [], list(words)
    while rest:
        word = rest.pop(0)
        if not word.startswith("-"):
            files.append(word)
        elif word in has_value and (rest or not has_value[word]):
            given.append((word, rest.pop(0) if has_value[word] else ""))
        else:
            return _split_with_getopt(words)
    return given, files


def _split_with_getopt(words: Sequence[str]) -> tuple[list[tuple[str, str]], list[str]]:
    import getopt

    shorts = "".join(flag.short[1:] + ":" * bool(flag.value_name) for flag in FLAGS if flag.short)
    longs = [flag.long[2:] + "=" * bool(flag.value_name) for flag in FLAGS]
    try:
        return getopt.gnu_getopt(list(words), shorts, longs)
    except getopt.GetoptError as error:
        raise UsageError(error.msg) from None


def _value(flag: Option[Any], name: str, text: str, so_far: Options) -> object:
    if flag.kind == PATHS:  # the IDE passes a blank one too, and has no shell to expand ~
        return getattr(so_far, flag.name) + ((os.path.expanduser(text),) if text else ())
    is_integer = flag.kind.flag_type == "int"
    if is_integer or flag.kind.flag_type == "float":
        try:
            return int(text) if is_integer else float(text)
        except ValueError:
            wanted = "an integer" if is_integer else "a number"
            raise UsageError(f"option {name} needs {wanted}, not '{text}'") from None
    return text if flag.value_name else True


def _too_many(files: list[str]) -> str:
    if any(file.lower().endswith(".mzn") for file in files):
        import shlex

        command = shlex.join(["minizinc", "--solver", "pysolver", *files])
        return f"this is a MiniZinc model, not FlatZinc; run: {command}"
    return f"expected one FlatZinc file, got {len(files)}: {' '.join(files)}"


def _help_text() -> str:
    lines = [USAGE, "", "Solves a FlatZinc model. If FILE is -, reads standard input.", ""]
    for flag in FLAGS:
        short = f"{flag.short}," if flag.short else ""
        lines.append(f"  {short:4}{flag.long + ' ' + flag.value_name:23}{flag.description}")
    lines += ["", "For a MiniZinc model: minizinc --solver pysolver model.mzn data.dzn", ""]
    return "\n".join(lines)
