"""The JSON Schemas that follow from the shapes. `python -m tests.schemas` writes them."""

import json
import re
import sys
from functools import cache
from itertools import repeat
from pathlib import Path

from checkers.verify import shapes
from checkers.verify.documents import HOMES, formats_beside
from checkers.verify.given import GIVEN
from checkers.verify.shapes import COUNT, FLAG, TEXT, Either, Leaf

FOLDER = Path(__file__).resolve().parent.parent / "fttc_exact" / "schemas"

# A checkpoint is a search's own file, which the verifier does not take.
_SEARCH = {"mechanism": TEXT, "axioms": [TEXT], "whole": FLAG, "space": TEXT, **GIVEN}
_CHECKPOINT = {"search": _SEARCH, "next": COUNT, "tested": COUNT, "found": FLAG}
SHAPES = {name: formats_beside(name)[name].shape for name in HOMES}
SHAPES["fttc-checkpoint/1"] = {"format": "fttc-checkpoint/1", **_CHECKPOINT}

_FEATURES_SEEN = set()
_DIGITS = r"([0-9]+/0*[1-9][0-9]*|([0-9]*\.)?[0-9]+([eE][-+]?[0-9]{1,4})?%?)$"
_LEAVES = {
    shapes.TEXT: {"type": "string"},
    shapes.FLAG: {"type": "boolean"},
    shapes.COUNT: {"type": "integer", "minimum": 0},
    shapes.SEED: {"type": "integer"},
    shapes.AMOUNT: {"type": ["string", "number"], "minimum": 0, "pattern": f"^{_DIGITS}"},
    shapes.SIGNED: {"type": "string", "pattern": f"^-?{_DIGITS}"},
}


def file_name(format_name):
    kind, version = format_name.removeprefix("fttc-").split("/")
    return f"{kind}.schema.json" if version == "1" else f"{kind}-{version}.schema.json"


def schema(format_name):
    """A shape that the verifier has a public name for is defined once, under that name."""
    files = {id(shape): file_name(name) for name, shape in SHAPES.items() if name != format_name}
    files[id(shapes.LIMITED_MARKET)] = "market.schema.json"
    modules = [m for name, m in sorted(sys.modules.items()) if name.startswith("checkers.verify.")]
    named = {
        id(v): k.lower() for m in modules for k, v in vars(m).items() if k.isupper() and k[0] != "_"
    }
    definitions = {}

    def refer(shape):
        if shape is shapes.MARKET:
            plain = {"limits": False, "priorities": False}
            return {"$ref": "market.schema.json", "properties": plain}
        if id(shape) in files:
            return {"$ref": files[id(shape)]}
        if id(shape) not in named or _is_short(shape):
            return spell(shape, refer)
        definitions[named[id(shape)]] = spell(shape, refer)
        return {"$ref": f"#/$defs/{named[id(shape)]}"}

    body = spell(SHAPES[format_name], refer)
    head = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": format_name}
    return head | body | ({"$defs": dict(sorted(definitions.items()))} if definitions else {})


def spell(shape, refer):
    if isinstance(shape, Leaf):
        return _LEAVES[shape]
    if isinstance(shape, Either):
        return {"anyOf": list(map(refer, shape.options))}
    if isinstance(shape, set):
        return {"enum": sorted(shape)}
    if isinstance(shape, list):
        return {"type": "array", "items": refer(shape[0])}
    if isinstance(shape, tuple):
        items = list(map(refer, shape))
        return {"type": "array", "prefixItems": items, "items": False, "minItems": len(items)}
    if not isinstance(shape, dict):
        return {"const": shape}
    if TEXT in shape:
        return {"type": "object", "additionalProperties": refer(shape[TEXT])}
    return {
        "type": "object",
        "required": [key for key in shape if not key.endswith("?")],
        "additionalProperties": False,
        "properties": {key.removesuffix("?"): refer(part) for key, part in shape.items()},
    }


@cache
def validator(format_name):
    """The validator of the shipped schema."""
    from jsonschema import Draft202012Validator
    from referencing import Registry, Resource

    files = {path.name: json.loads(path.read_text("utf-8")) for path in FOLDER.glob("*.json")}
    resources = ((name, Resource.from_contents(content)) for name, content in files.items())
    registry = Registry().with_resources(resources).crawl()
    return Draft202012Validator(files[file_name(format_name)], registry=registry)


def assert_fits_schema(document):
    """Validating is slow, so a document with nothing that earlier ones lacked is passed over."""
    features = _features(document, document["format"])
    if not features <= _FEATURES_SEEN:
        validator(document["format"]).validate(document)
        _FEATURES_SEEN.update(features)


def _features(document, place):
    """The keys, types and words in each place. Names count as one, and so do runs of digits."""
    words, found, leaves, waiting = _schema_words(), set(), set(), [(document, place)]
    while waiting:
        value, place = waiting.pop()
        if isinstance(value, dict):
            keys = [key if key in words else "name" for key in value]
            found.add((place, frozenset(keys)))
            waiting += zip(value.values(), [f"{place}/{key}" for key in keys], strict=True)
        elif isinstance(value, list):
            found.add((place, list))
            waiting += zip(value, repeat(f"{place}/item"))
        else:
            leaves.add((place, type(value), value))
    return found | {(at, kind, re.sub("[0-9]+", "1", str(value))) for at, kind, value in leaves}


@cache
def _schema_words():
    texts = (path.read_text("utf-8") for path in FOLDER.glob("*.json"))
    return {word for text in texts for word in re.findall(r'"([^"]*)"', text)}


def _is_short(shape):
    plain = TEXT, FLAG, COUNT, shapes.SEED
    return isinstance(shape, str | bool | None) or shape in plain


def _text(value, indent=""):
    """JSON with each short value on one line."""
    line, inner = json.dumps(value), indent + "  "
    if len(indent + line) < 90 or not isinstance(value, dict | list):
        return line
    if isinstance(value, list):
        parts, ends = [_text(item, inner) for item in value], "[]"
    else:
        parts, ends = [f"{json.dumps(k)}: {_text(v, inner)}" for k, v in value.items()], "{}"
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{ends[1]}"


if __name__ == "__main__":
    for name in SHAPES:
        (FOLDER / file_name(name)).write_text(_text(schema(name)) + "\n", "utf-8")
