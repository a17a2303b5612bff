"""Files that start out valid, and are then mutated by the byte, the token or the line."""

import json
import re
from pathlib import Path
from random import Random

from fuzz.arguments import EXTREMES
from fuzz.trial import Case, some_switches

_TWINS = Path(__file__).parent.parent / "flatzinc" / "twins"
TEXTS = [(_TWINS / "mixed.fzn").read_bytes(), Path(__file__).with_name("older.fzn").read_bytes()]
JSONS = [(_TWINS / "mixed.fzn.json").read_bytes()]

_TOKEN = re.compile(rb'"(?:[^"\\\n]|\\.)*"|-?\d+(?:\.\d+)?(?:e-?\d+)?|\w+|::|\.\.|\s+|[\s\S]')
_NUMBERS = [
    *(str(number).encode() for number in EXTREMES if abs(number) > 2**30),
    *b"0 1 -1 2 3 7 101 0.0 -0.5 1.0 1e3 1e308 5e-324 infinity -infinity".split() * 4,
    *b"1e999 0x 0o8 1. .5 NaN 9223372036854775808".split(),
    b"9" * 5000,
]
_ODDITIES = [
    *b"""[] {} () <> '' "" " ' /* % \\ ; null true var set of array union solve 1..0""".split(),
    *(b"\0", b"\r", b"\x1a", b"\xff", b"\xc2\xa0", b"\xef\xbb\xbf", b'"\\ud800"', b"[" * 300),
]
_VALUES = (None, True, 0, -1, 1.5, 2**63, "", "a b", "open", "parts", [], [[]], [[2, 1]], {})
_KEYS = ("rhs", "domain", "ann", "set", "string", "id", "args", "a", "defines", "objective")


def mutated(samples, seed, use_scanner=True):
    random = Random(seed)
    data = random.choice(samples)
    if data.startswith(b"{") and random.random() < 0.4:
        data = _reshaped(random, data)
    else:
        for _ in range(random.choice((1, 1, 2, 4))):
            data = random.choice((_bytes, _token, _like_token, _like_token, _line))(random, data)
    return Case(data, some_switches(random), use_scanner)


def _bytes(random, data):
    at = random.randint(0, len(data))
    noise = random.randbytes(random.randint(1, 3))
    rests = (b"", data[at + 1 :], noise + data[at + 1 :], data[random.randint(0, len(data)) :])
    return data[:at] + random.choice(rests)


def _token(random, data):
    tokens = _TOKEN.findall(data) or [b""]
    at = random.randrange(len(tokens))
    other = random.choice(random.choice((tokens, _ODDITIES, _NUMBERS)))
    tokens[at] = random.choice((b"", other, other + tokens[at], tokens[at] * 2))
    return b"".join(tokens)


def _like_token(random, data):
    """A number for a number or a name for a name, which usually gets past the parser."""
    tokens = _TOKEN.findall(data)
    pattern = random.choice((rb"-?\d", rb"-?\d", rb'"?[A-Za-z]'))
    places = [at for at, token in enumerate(tokens) if re.match(pattern, token)]
    if places:
        at = random.choice(places[-40:] if random.random() < 0.4 else places)  # the solve item
        others = _NUMBERS if pattern == rb"-?\d" else [tokens[place] for place in places]
        tokens[at] = random.choice(others)
    return b"".join(tokens)


def _line(random, data):
    lines = data.splitlines(keepends=True) or [b""]
    line = lines.pop(random.randrange(len(lines)))
    for _ in range(random.randint(0, 2)):
        lines.insert(random.randint(0, len(lines)), line)
    return b"".join(lines)


def _reshaped(random, data):
    """Still JSON, but with a part replaced, added or gone."""
    document = json.loads(data)
    slots = list(_slots(document))
    holder, key = random.choice(slots)
    other, other_key = random.choice(slots)
    value = json.loads(json.dumps(random.choice((other[other_key], random.choice(_VALUES)))))
    if random.random() < 0.2:
        del holder[key]
    elif isinstance(holder, dict) and random.random() < 0.4:
        holder[random.choice(_KEYS)] = value
    else:
        holder[key] = value
    return json.dumps(document, indent=random.choice((None, 1))).encode()


def _slots(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _slots(value[key])
