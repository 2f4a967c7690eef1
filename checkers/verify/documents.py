"""Every format that can be verified, and the answer for one document."""

from importlib import import_module
from typing import Any

from . import statements as say
from .answer import Answer, about, require
from .markets import difference, read_market
from .marks import shuffled
from .shapes import LIMITED_MARKET, TEXT, Either, fit
from .statements import Format, Lines

# The module that has each format in its `FORMATS`. It is loaded for a document of that format.
HOMES = {
    **{
        f"fttc-{kind}/{v}": "reports"
        for kind in ("report", "lottery", "comparison")
        for v in (1, 2)
    },
    **{f"fttc-{kind}/{v}": "searches" for kind in ("manipulation", "search") for v in (1, 2)},
    **{f"fttc-existence/{v}": "existence" for v in (1, 2)},
    **{f"fttc-impossibility/{v}": "mechanisms.impossibility" for v in (1, 2, 3)},
    "fttc-seats/1": "seats",
    "fttc-trial/1": "ledgers.replay",
    **{f"fttc-replay/{v}": "ledgers.replay" for v in (1, 2, 3)},
    "fttc-unfinished/1": "documents",
    "fttc-verification/1": "documents",
}
_EARLIER = {"format": "fttc-verification/1"}
_SAID = {"statements?": [TEXT], "unchecked?": [TEXT]}
VERIFICATION = Either(
    {**_EARLIER, "valid": True, "rechecked": [TEXT], **_SAID},
    {**_EARLIER, "valid": False, "reason": TEXT, **_SAID},
)
UNFINISHED = {"format": "fttc-unfinished/1", "answer": "unknown", "reason": TEXT}


def formats_beside(name: str) -> dict[str, Format]:
    require(name in HOMES, f"unknown format {name!r:.60}")
    return dict(import_module(f".{HOMES[name]}", __package__).FORMATS)


def answer_for(document: Any, market: Any) -> Answer:
    has_format = isinstance(document, dict) and "format" in document
    require(has_format, "this is not a report: it has no format")
    formats = formats_beside(document["format"])
    fit(document, formats[document["format"]].shape)
    tied = [] if market is None else [_tie(document, market)]
    lines = list(say.lines_of(document, formats))
    if not any(line.is_proved for line in lines):
        lines.insert(0, say.proved("nothing is proved: the document holds no certificate"))
    return Answer(
        [line.sentence for line in tied + lines if line.is_proved],
        [line.sentence for line in lines if not line.is_proved],
        [line.brief for line in lines if line.brief],
    )


def _tie(document: Any, yours: Any) -> say.Line:
    require(document.get("market"), "the document has no market to compare with yours")
    if "endow" in document:  # a list of seats holds its form, which is written in just one way
        require("endow" in yours, "a list of seats can be compared only with the form of another")
        for key in "only_listed", *document["market"], *yours["market"]:
            ours, theirs = ({**each, **each["market"]}.get(key) for each in (yours, document))
            require(ours == theirs, f'the document is about another form: see its "{key}"')
        return say.proved("the document's form is yours")
    market, order = yours.get("market", yours), "in your order"
    with about("your market"):
        fit(market, LIMITED_MARKET)
    if "shuffle" in document:
        agents = shuffled(list(market["agents"]), document["shuffle"]["seed"])
        market, order = {**market, "agents": {i: market["agents"][i] for i in agents}}, "shuffled"
    differs = difference(read_market(market), read_market(document["market"]))
    require(not differs, f"the document is about another market: {differs}")
    if "market" in yours and "unacceptable" in document:
        ours, theirs = (
            {(i, h) for i, houses in each.get("unacceptable", {}).items() for h in houses}
            for each in (yours, document)
        )
        require(ours == theirs, "the document marks other houses unacceptable than your market")
    left_out = []
    for key in ("unacceptable", "listed", "tenants") if "market" in yours else ():
        if key in yours and key not in document:
            left_out.append(f'"{key}"')
        elif key != "unacceptable":
            require(yours.get(key) == document.get(key), f'the document has another "{key}"')
    without = f", but without your {' and '.join(left_out)}" * bool(left_out)
    return say.proved(f"the document's market is yours, with its agents {order}{without}")


def _verification(document: Any) -> Lines:
    found = "valid" if document["valid"] else f"not valid: {say.quoted(document['reason'])}"
    yield say.unchecked(
        f"that an earlier verify found some other document {found}",
        "this is the result of an earlier verify, which has no certificate to recheck",
    )
    for key in "statements", "unchecked", "rechecked":
        for line in document.get(key, ()):
            yield say.unchecked(f"that it listed {say.quoted(line)} under {key}")


def _unfinished(document: Any) -> Lines:
    reason = say.quoted(document["reason"])
    yield say.uncertified(document, f"that a command stopped early: {reason}")


FORMATS = {
    "fttc-unfinished/1": Format(UNFINISHED, _unfinished),
    "fttc-verification/1": Format(VERIFICATION, _verification),
}
