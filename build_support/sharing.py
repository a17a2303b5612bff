"""Compiles Cython's utility code once for the library, and not once for each module.

That code is two fifths of the compile time. Cython's own shared module takes only a tenth of it. So
a module keeps just the prototypes, and notes what it needs; the library's own module gets it all.
"""

import gc
import re
from collections.abc import Iterable
from functools import cache

from Cython.Compiler.Code import GlobalState, UtilityCode

Parts = tuple[tuple[str, str | None], ...]  # the arguments that make a `UtilityCode`

# What speaks of a module's own names or types stays there. `_3a_` is a namespace's colon.
_OF_MODULE = re.compile(r"moddict_cname|\b__pyx_[dmf]\b")
_OURS = re.compile(r"fzn_solver|__pyx_ctuple|_3a__3a_|New_function_description")
_INLINED = "CMath.c"  # arithmetic
# These name the module's dictionary, but any will do.
_INDIFFERENT = ("AddTraceback", "Import", "ImportImpl")
_HEAD = re.compile(
    r"^[ \t]*(?:CYTHON_UNUSED\s+)?static\s+(?P<rest>(?:[\w*]+[\s*]+)+?(?P<name>\w+)\s*\()",
    re.MULTILINE,
)
_use, _finalize = GlobalState.use_utility_code, GlobalState.finalize_main_c_code


def share(everything: Iterable[Parts] | None = None) -> dict[Parts, None]:
    """For the next translation: of a module, or with `everything` of the library's own. What it
    needs then goes into the dictionary, in the order of dependency."""
    needed: dict[Parts, None] = {}
    seen = set()

    def use(self: GlobalState, code: object, used_by: str | None = None) -> None:
        if not isinstance(code, UtilityCode):
            _use(self, code, used_by)
        elif code not in seen:
            seen.add(code)
            parts, is_shared = _exported(code)
            omitted = {"impl": None} if is_shared and everything is None else {}
            for dependency in code.requires or ():
                use(self, dependency)
            _use(self, UtilityCode(**parts | omitted))
            if not _OURS.search(f"{parts['proto']}{code.impl}"):
                needed[tuple(parts.items())] = None

    def finalize(self: GlobalState) -> None:
        for parts in everything or ():
            _use(self, UtilityCode(**dict(parts)))
        _finalize(self)

    GlobalState.use_utility_code, GlobalState.finalize_main_c_code = use, finalize
    return needed


@cache
def _exported(code: UtilityCode) -> tuple[dict[str, str | None], bool]:
    """Its parts, and whether it is shared. If so, its functions are no longer static."""
    parts = {name: getattr(code, name) for name in (*UtilityCode.code_parts, "name")}
    # Where the parts go is private to a compiled class, but not to the collector.
    blocks = [field for field in gc.get_referents(code) if field in GlobalState.code_layout]
    parts |= dict(zip(("proto_block", "init_block"), blocks, strict=True))
    parts |= {"proto": "\n".join(filter(None, [code.proto, code.export])), "export": None}
    text = f"{parts['proto']}{code.impl}"
    is_bound = code.name not in _INDIFFERENT and _OF_MODULE.search(text)
    names = {head["name"] for head in _HEAD.finditer(code.impl or "")}
    if not names or is_bound or _OURS.search(text) or code.file == _INLINED:
        return parts, False
    names.add("__pyx_CyFunction_init")  # whose prototype is in another piece than its body

    def rewritten(head: re.Match[str]) -> str:
        return head["rest"].replace("CYTHON_INLINE", "") if head["name"] in names else head[0]

    return parts | {part: _HEAD.sub(rewritten, parts[part]) for part in ("proto", "impl")}, True
