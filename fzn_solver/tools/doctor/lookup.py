"""Whether `--solver pysolver` means this installation.

MiniZinc reads the folders on MZN_SOLVER_PATH, the user's folder, those that `mzn_solver_path`
lists in Preferences.json, and the system's, in that order. It takes the first configuration whose
name, tag or end of id matches, whatever its version, unless `tagDefaults` names another match.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from fzn_solver.compiler.driver import Driver
from fzn_solver.tools import registration
from fzn_solver.tools.doctor.findings import (
    Finding,
    failure,
    note,
    ok,
    pysolver_command,
    set_aside,
)
from fzn_solver.tools.doctor.preferences import Preferences

TAG = "pysolver"


class Entry:
    """A solver configuration as MiniZinc has understood it."""

    def __init__(self, fields: dict[str, Any], wanted: dict[str, Any], early: list[Path]) -> None:
        """`early` are the folders that MiniZinc reads up to the user's."""
        self.id: str = fields["id"]
        self.differences = _differences(fields, wanted)
        self.default_flags: list[str] = fields["extraInfo"].get("defaultFlags", [])
        # MiniZinc reports where a link leads, but the link's own folder gives it its rank.
        target = Path(fields["extraInfo"]["configFile"])
        self.rank, self.file = next(
            (
                (rank, file)
                for rank, folder in enumerate(early)
                for file in sorted(folder.glob("*.msc"))
                if _is_same(file, target)
            ),
            (len(early), target),
        )


class Lookup:
    def __init__(self, driver: Driver, preferences: Preferences) -> None:
        self._preferences = preferences
        self._user_file = preferences.user_folder / registration.FILE_NAME
        variable = os.environ.get("MZN_SOLVER_PATH", "").split(os.pathsep)
        early = [*(Path(name).absolute() for name in variable if name), preferences.user_folder]
        self._user_rank = len(early) - 1

        wanted = registration.configuration()
        known = driver.ask("--solvers-json")
        listed = [Entry(one, wanted, early) for one in known if _has_tag(one)]
        self._has_explainer = any(map(_is_current_explainer, known))
        unique = {entry.file: entry for entry in listed}  # a folder may be searched twice
        self._entries = sorted(unique.values(), key=lambda entry: entry.rank)
        self._chosen = Entry(driver.ask("--solver-json", TAG), wanted, early) if listed else None

    def check(self) -> list[Finding]:
        chosen = self._chosen
        if chosen is None:
            headline = "pysolver is not registered: MiniZinc knows no solver of that name"
            return [failure(headline, *self._register(self._user_file))]
        if not chosen.differences:
            headline = f"`--solver {TAG}` is this installation, through {chosen.file}"
            return [ok(headline), *self._remarks(chosen)]

        current = [entry for entry in self._entries if not entry.differences]
        if current:
            headline = f"{current[0].file} is shadowed by {chosen.file}"
        else:
            headline = f"The registration in {chosen.file} is stale, or is another installation's"
        causes = [f"- {difference}" for difference in chosen.differences]
        return [failure(headline, *causes, *self._advice(chosen, current))]

    def _advice(self, chosen: Entry, current: list[Entry]) -> list[str]:
        """Puts a current configuration early in the search, and clears the way to it."""
        advice = []
        default = self._preferences.tag_default(TAG)
        if default and default[1] != registration.configuration()["id"]:
            advice.append(f'Remove ["{TAG}", "{default[1]}"] from "tagDefaults" in {default[0]}.')

        if current and current[0].rank <= self._user_rank:
            rank, file = current[0].rank, current[0].file
        else:
            rank, file = self._user_rank, self._user_file
            if chosen.rank < rank and chosen.file.name == file.name:  # registered with --dir
                rank, file = chosen.rank, chosen.file
            advice += self._register(file)

        # Within one folder the order is the file system's, so a neighbour may come first too.
        for rival in self._entries:
            if rival.differences and rival.rank <= rank and rival.file != file:
                advice += [self._why_first(rival, file), _removal(rival)]
        return advice

    def _register(self, file: Path) -> list[str]:
        return ["Register this installation:", pysolver_command("register", file.parent)]

    def _why_first(self, rival: Entry, file: Path) -> str:
        if rival.file.parent == file.parent:
            return f"Set aside {rival.file.name}, which answers to the same name:"
        if rival.rank < self._user_rank:
            return f"Take {rival.file.parent} off MZN_SOLVER_PATH, which is searched first, or:"
        return "Remove the other registration:"

    def _remarks(self, chosen: Entry) -> list[Finding]:
        remarks = [
            note(
                f"{entry.file} is ignored, but the IDE lists it too. To remove it:", _removal(entry)
            )
            for entry in self._entries
            if entry.file != chosen.file
        ]
        is_found_anyway = any(
            not entry.differences and entry.rank >= self._user_rank for entry in self._entries
        )
        if not is_found_anyway and not _is_same(chosen.file, self._user_file):
            remarks.append(
                note("An IDE that is started without this MZN_SOLVER_PATH will not find it.")
            )
        if not self._has_explainer:
            headline = "The IDE's solver `pysolver explain` is missing or stale."
            remarks.append(note(headline, *self._register(chosen.file)))
        if chosen.default_flags:
            flags = " ".join(chosen.default_flags)
            remarks.append(note(f'"solverDefaults" in Preferences.json adds to each run: {flags}'))
        return remarks


def _removal(entry: Entry) -> str:
    if entry.file.name == registration.FILE_NAME:
        return pysolver_command("unregister", entry.file.parent)
    return set_aside(entry.file)


def _has_tag(fields: dict[str, Any]) -> bool:
    names = (fields["name"].lower(), fields["id"].lower().rpartition(".")[2])
    return TAG in (*names, *fields.get("tags", ()))


def _is_current_explainer(fields: dict[str, Any]) -> bool:
    wanted = registration.explainer_configuration()
    is_same = all(fields.get(key) == wanted[key] for key in ("id", "version"))
    return is_same and _is_same(fields["extraInfo"].get("mznlib", ""), wanted["mznlib"])


def _differences(fields: dict[str, Any], wanted: dict[str, Any]) -> list[str]:
    """From what `pysolver register` would write today."""
    if fields["id"] != wanted["id"]:
        return [f"it describes another solver, {fields['id']}"]
    differences = []
    for key in ("executable", "mznlib"):
        resolved = fields["extraInfo"].get(key, "")
        if not fields.get(key):
            differences.append(f"it names no {key}")
        elif not os.path.exists(resolved or fields[key]):
            differences.append(f"its {key} is gone: {fields[key]}")
        elif not _is_same(resolved or fields[key], wanted[key]):
            differences.append(f"its {key} is {fields[key]}, not {wanted[key]}")
    if fields["version"] != wanted["version"]:
        differences.append(f"its version is {fields['version']}, not {wanted['version']}")
    if flags := sorted({flag[0] for flag in _flags(fields) ^ _flags(wanted)}):
        differences.append(f"its flags are out of date: {' '.join(flags)}")
    return differences


def _flags(fields: dict[str, Any]) -> set[tuple[str, ...]]:
    standard = {(flag,) for flag in fields.get("stdFlags", ())}
    return standard | set(map(tuple, fields.get("extraFlags", ())))


def _is_same(one: str | Path, other: str | Path) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)
