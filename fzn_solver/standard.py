"""Names of the standard library, for the modules that a search imports.

`typing`, `collections`, `functools` and `contextlib` take longer to import than Python takes to
start. Type checkers see the real names. At run time they come from the C modules behind those, or
are the stand-ins below.
"""

__all__ = [
    "TYPE_CHECKING",
    "Any",
    "BinaryIO",
    "Callable",
    "Collection",
    "Container",
    "Context",
    "ContextVar",
    "Generator",
    "Generic",
    "Hashable",
    "Iterable",
    "Iterator",
    "Literal",
    "Mapping",
    "NamedTuple",
    "NoReturn",
    "Protocol",
    "Self",
    "Sequence",
    "Set",
    "TypeAlias",
    "TypeGuard",
    "TypeVar",
    "bisect_left",
    "bisect_right",
    "cached_property",
    "closing",
    "defaultdict",
    "deque",
    "length_hint",
    "operator",
    "partial",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    import operator
    from bisect import bisect_left, bisect_right
    from collections import defaultdict, deque
    from collections.abc import (
        Callable,
        Collection,
        Container,
        Generator,
        Hashable,
        Iterable,
        Iterator,
        Mapping,
        Sequence,
        Set,
    )
    from contextlib import closing
    from contextvars import Context, ContextVar
    from functools import cached_property, partial
    from operator import length_hint
    from typing import (
        Any,
        BinaryIO,
        Generic,
        Literal,
        NamedTuple,
        NoReturn,
        Protocol,
        Self,
        TypeAlias,
        TypeGuard,
        TypeVar,
    )
else:
    import _operator as operator
    from _bisect import bisect_left, bisect_right
    from _collections import _tuplegetter, defaultdict, deque
    from _collections_abc import (
        Callable,
        Collection,
        Container,
        Generator,
        Hashable,
        Iterable,
        Iterator,
        Mapping,
        Sequence,
        Set,
    )
    from _contextvars import Context, ContextVar
    from _functools import partial
    from _operator import length_hint

    class _Erased:
        def __init__(self, *_, **__):
            pass

        def __class_getitem__(cls, _):
            return cls

    Any = BinaryIO = Generic = Literal = NoReturn = Protocol = Self = _Erased
    TypeAlias = TypeGuard = TypeVar = _Erased

    class cached_property:
        def __init__(self, compute):
            self._compute = compute

        def __get__(self, owner, _):
            value = vars(owner)[self._compute.__name__] = self._compute(owner)
            return value

    class closing:
        def __init__(self, resource):
            self._resource = resource

        def __enter__(self):
            return self._resource

        def __exit__(self, *_):
            self._resource.close()

    class _Record(tuple):
        __slots__ = ()

        def __new__(cls, /, *values, **named):
            """Compiles the class's own constructor, which is quicker, once one is needed."""
            fields = "".join(f"{field}, " for field in cls._fields)
            make = eval(f"lambda _cls, {fields}: _new(_cls, ({fields}))", {"_new": tuple.__new__})
            make.__defaults__ = tuple(cls._field_defaults.values())
            cls.__new__ = staticmethod(make)
            return make(cls, *values, **named)

        def __getnewargs__(self):
            return tuple(self)

        def __repr__(self):
            fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
            return f"{type(self).__name__}({fields})"

        def _asdict(self):
            return dict(zip(self._fields, self, strict=True))

        def _replace(self, /, **changes):
            return type(self)(**self._asdict() | changes)

    class _RecordMaker(type):
        def __new__(cls, name, _, body):
            fields = tuple(body["__annotations__"])
            defaults = {field: body[field] for field in fields if field in body}
            body |= {field: _tuplegetter(at, None) for at, field in enumerate(fields)}
            body |= {"_fields": fields, "_field_defaults": defaults, "__match_args__": fields}
            return type(name, (_Record,), body | {"__slots__": ()})

    NamedTuple = type.__new__(_RecordMaker, "NamedTuple", (), {})
