"""However a file was saved or pasted, it gives the same model or a message that names the cause."""

import bz2
import gzip
import json
import lzma
from pathlib import Path

import pytest

from fzn_solver.flatzinc.reader import read_bytes
from fzn_solver.model.items import InputError

TWINS = Path(__file__).with_name("twins")
TEXT, JSON = ((TWINS / name).read_text("utf-8") for name in ("mixed.fzn", "mixed.fzn.json"))
both_syntaxes = pytest.mark.parametrize("text", [TEXT, JSON], ids=["text", "json"])


def contents(data):
    model = read_bytes(data, "m")
    return (
        [(model.variable_name(at), model.domain(at)) for at in range(model.variable_count)],
        [model.constraint(at) for at in range(model.constraint_count)],
        [(output.name, model.term(output.term)) for output in model.outputs],
        model.goal[:3],
    )


def message(data):
    with pytest.raises(InputError) as caught:
        read_bytes(data, "m")
    return str(caught.value)


HARMLESS = {
    "utf-32-le": lambda text: text.encode("utf-32-le"),
    "utf-32-be": lambda text: text.encode("utf-32-be"),
    "two marks": lambda text: ("\ufeff\ufeff" + text).encode(),
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "converted twice": lambda text: text.replace("\n", "\r\r\n").encode(),
    "one line": lambda text: text.replace("\n", "").encode(),
    "form feeds": lambda text: text.replace("\n", "\n\f").encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a\r\n",
    "ctrl-z padding": lambda text: text.encode() + b"\x1a" * 100,
    "zero": lambda text: text.encode() + b"\0",
    "zero padding": lambda text: text.encode() + b"\0" * 10_000,
    "wide zero": lambda text: (text + "\0").encode("utf-16"),
}


@both_syntaxes
@pytest.mark.parametrize("form", HARMLESS)
def test_the_same_model(text, form):
    assert contents(HARMLESS[form](text)) == contents(text.encode())


@pytest.mark.parametrize("layout", [{"indent": "\t"}, {"separators": (",", ":")}])
def test_json_laid_out_again(layout):
    assert contents(json.dumps(json.loads(JSON), **layout).encode()) == contents(JSON.encode())


HARMFUL = {
    "compressed with gzip": lambda text: gzip.compress(text.encode()),
    "compressed with bzip2": lambda text: bz2.compress(text.encode()),
    "compressed with xz": lambda text: lzma.compress(text.encode(), preset=0),
    "Replace this no-break space": lambda text: text.replace(" ", "\xa0").encode(),
    "this no-break space with": lambda text: text.replace(" ", "\xa0").encode("latin-1"),
    "invisible zero width space": lambda text: text.replace("\n", "\n\u200b").encode(),
    "invisible zero width no-break": lambda text: (text + "\ufeff" + text).encode(),
    "left double quotation mark": lambda text: text.replace('"', "\u201c").encode(),
    "Replace this minus sign": lambda text: text.replace("-", "\u2212").encode(),
    "Replace this en dash": lambda text: text.replace("-", "\u2013").encode(),
    "a solver's output": lambda text: f"{text}odd = 1;\n----------\n==========\n".encode(),
    "solver's output, which": lambda text: f"{text}=====UNSATISFIABLE=====\n".encode(),
    "Markdown fence": lambda text: f"```\n{text}```\n".encode(),
    "colour codes": lambda text: text.replace("\n", "\n\x1b[0m").encode(),
    "A comment starts with": lambda text: text.replace("\n", "\n// a note\n", 1).encode(),
    "web page": lambda text: f"<!DOCTYPE html><pre>{text}</pre>".encode(),
    "rich text": lambda text: f"{{\\rtf1 {text}}}".encode(),
    "merge conflict": lambda text: text.replace("\n", "\n<<<<<<< HEAD\n", 1).encode(),
    "git lfs pull": lambda _: b"version https://git-lfs.github.com/spec/v1\nsize 12\n",
}


@both_syntaxes
@pytest.mark.parametrize("cause", HARMFUL)
def test_the_cause_is_named(text, cause):
    assert cause in message(HARMFUL[cause](text))


def one_call(arguments, variable='{"type": "int"}'):
    call = f'{{"id": "int_le", "args": [{arguments}]}}'
    parts = f'"variables": {{"x":\n{variable}}}, "constraints": [{call}]'
    return f'{{{parts}, "solve": {{"method": "satisfy"}}}}'.encode()


def test_json_integers_are_exact_beyond_what_a_double_holds():
    assert read_bytes(one_call(f'"x", {2**53 + 1}'), "m").constraint(0)[1][1] == 2**53 + 1


@pytest.mark.parametrize("number", ["1.0", "1e3"])
def test_json_floats_do_not_pass_for_integers(number, fzn_pysolver):
    domain = f'{{"type": "int", "domain": [[0, {number}]]}}'
    assert "must be integers" in message(one_call('"x", 1', domain))
    done = fzn_pysolver(model=one_call(f'"x", {number}').decode())
    assert "argument 2 of `int_le` must be `var int`" in done.stderr


def test_a_trailing_comma_in_json_is_named():
    assert "comma" in message(one_call('"x", 1,'))


def test_a_repeated_json_key_is_refused():
    twice = '{"type": "int", "domain": [[1, 2]], "domain": [[3, 4]]}'
    assert message(one_call('"x", 1', twice)) == 'm:2:1: "domain" is given twice in one object'
