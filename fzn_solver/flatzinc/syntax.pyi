from typing import TypeAlias

from cython import pointer

from fzn_solver.native import Bits, Index, Value

Text: TypeAlias = pointer[int]
Word: TypeAlias = bytes

Tag: TypeAlias = int
NOTHING: Tag
TRUTH: Tag
INTEGER: Tag
REAL: Tag
STRING: Tag
NAME: Tag
ACCESS: Tag
RANGE: Tag
BRACES: Tag
UNION: Tag
LIST: Tag
CALL: Tag
BOOL_TYPE: Tag
INT_TYPE: Tag
FLOAT_TYPE: Tag
STRING_TYPE: Tag
ANN_TYPE: Tag
SET_TYPE: Tag
VAR_TYPE: Tag
PREDICATE: Tag
DECLARATION: Tag
CONSTRAINT: Tag
SOLVE: Tag

class Node:
    tag: Tag
    span: Index
    offset: Value
    value: Value
    def __init__(self, tag: Tag, span: Index, offset: Value, value: Value) -> None: ...

def after(node: pointer[Node]) -> pointer[Node]: ...
def text_of(data: bytes) -> Text: ...
def copy_text(text: Text, length: Value) -> bytes: ...
def append_text(out: pointer[int], text: Text, length: Value) -> Value: ...
def same_text(a: Text, b: Text, length: Value) -> bool: ...
def word_length(word: Word) -> Value: ...
def spells(text: Text, length: Value, word: Word) -> bool: ...
def eight_bytes(text: Text) -> Bits: ...
def leading_float(text: Text) -> float: ...
def run_signal_handlers() -> int: ...
