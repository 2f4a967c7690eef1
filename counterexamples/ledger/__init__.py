"""The ledger of published claims. Each status follows from evidence that the verifier accepts."""

from collections import ChainMap, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from checkers.verify import InvalidError, examine
from counterexamples.ledger import literature as published
from counterexamples.ledger import paper
from counterexamples.ledger.claims import ReplayContext
from counterexamples.ledger.entries import Entry, Ledger, ledger_form, status_of
from counterexamples.ledger.findings import NONE, Finding, Role
from counterexamples.ledger.statements import Statement
from counterexamples.ledger.trials import Trial
from counterexamples.workers import open_workers
from fttc_exact import InputError, Market, deadline
from fttc_exact.errors import quoted, unknown_name

_CLAIMS = ChainMap(paper.CLAIMS, published.CLAIMS)
_AMPLE_SECONDS = 20


def replay(
    claim: str | None = None,
    *,
    literature: bool = False,
    afresh: bool = False,
    markets: Mapping[str, Market] | None = None,
    seed: int = 0,
    workers: int | None = None,
    time_limit: deadline.Seconds = deadline.DEFAULT_SECONDS,
    on_claim: Callable[[str, Entry], None] = lambda name, entry: None,
) -> Ledger:
    """The status and the evidence of one of the paper's claims, or of all.

    With `literature` the claims are other published results, and `afresh` proves again those whose
    certificates are stored. `markets` replaces packaged markets by name. `workers` shares the
    claims among so many processes. `on_claim` is told of each claim as it is settled.

    >>> replay("theorem-4").claims["theorem-4"].status
    'refuted'
    """
    chosen, other = (published, paper) if literature else (paper, published)
    if claim in other.CLAIMS:
        flag = "Leave out" if literature else "Add"
        raise InputError(f"{quoted(claim)} is in the other ledger. {flag} --literature.")
    if claim is not None and claim not in chosen.CLAIMS:
        raise InputError(unknown_name("claim", claim, chosen.CLAIMS))
    for market in (markets or {}).values():
        market.require_plain("the ledger")
    names = list(chosen.CLAIMS) if claim is None else [claim]
    entries = {}
    with deadline.time_limit(time_limit):
        # A proof that is sought may never come, and must not starve the other claims.
        each = deadline.seconds_left() / 3 if literature and claim is None else None
        context = ReplayContext(markets or {}, seed, afresh, each)
        for entry in _entries(names, context, workers):
            entries[entry.name] = entry
            on_claim(entry.name, entry)
    return Ledger(entries, seed, chosen.TITLE)


def _entries(names: list[str], context: ReplayContext, workers: int | None) -> Iterator[Entry]:
    """In order. Those that workers did not settle in time are found open here."""
    due, settled = deque(names), dict[str, Entry]()
    if workers is not None:
        with open_workers(workers) as pool, suppress(deadline.OutOfTimeError):
            for batch in pool.map(partial(_settled_entries, context), _batches(names)):
                settled |= {name: replace(e, claim=_CLAIMS[name]) for name, e in batch.items()}
                while due and due[0] in settled:
                    yield settled[due.popleft()]
    for name in due:
        yield settled[name] if name in settled else _verified(_entry(name, context), context.seed)


def _batches(names: list[str]) -> list[Sequence[str]]:
    """The slow ones first, so that the workers end together, unless they would use up the time."""
    slow = [batch for batch in paper.SLOW_BATCHES if {*batch} <= {*names}]
    quick = [(name,) for name in names if not any(name in batch for batch in slow)]
    return [*slow, *quick] if deadline.seconds_left() > _AMPLE_SECONDS else [*quick, *slow]


def _settled_entries(context: ReplayContext, names: Sequence[str]) -> dict[str, Entry]:
    return {name: _verified(_entry(name, context), context.seed) for name in names}


def _entry(name: str, context: ReplayContext) -> Entry:
    claim = _CLAIMS[name]
    statement = [part if isinstance(part, Statement) else part(context) for part in claim.statement]
    findings: list[Finding] = []
    reason = claim.if_open
    with deadline.time_limit(context.seconds_each):
        try:
            deadline.check_time()
            findings.extend(claim.findings(context))
        except deadline.LimitReachedError as error:
            rest = Finding(Role.ARGUMENT, "the rest of the evidence", NONE, Trial("unknown"))
            findings, reason = [*findings, rest], str(error)
        if not deadline.seconds_left():
            reason = "the time limit was reached"
    status = status_of(claim.scope, findings)
    return Entry(status, name, claim, statement, findings, reason if status == "open" else None)


def _verified(entry: Entry, seed: int) -> Entry:
    """Evidence that the verifier refuses is withdrawn, and leaves its claim open."""
    try:
        answer = examine(ledger_form(seed, {entry.name: entry}))
    except InvalidError as error:
        reason = f"the verifier refused its evidence ({error})"
        return replace(entry, status="open", findings=(), reason=reason)
    return replace(entry, confirmed=answer.statements, unchecked=answer.unchecked)
