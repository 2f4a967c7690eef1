"""`fttc verify`, which loads no solver."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from checkers.verify import InvalidError, examine
from fttc_cli.commands.reading import load_form, load_market
from fttc_cli.console import Console
from fttc_cli.flags.reading import add_market_flags
from fttc_exact.errors import InputError, located
from fttc_exact.formats.json_text import read_json
from fttc_exact.views.blocks import Block, Heading, Text
from fttc_exact.views.result import Json, Result

VERIFICATION_FORMAT = "fttc-verification/1"
_TYPESET = ".tex", ".html", ".htm"


@dataclass(frozen=True, eq=False, repr=False)
class Verification(Result):
    """What a valid document proves and what it only asserts, or why it is not valid."""

    valid: bool
    statements: Sequence[str] = ()
    unchecked: Sequence[str] = ()
    rechecked: Sequence[str] = ()
    reason: str | None = None
    document: Json | None = None

    def _document(self) -> Json:
        detail = {"rechecked": list(self.rechecked)} if self.valid else {"reason": self.reason}
        said = {"statements": list(self.statements), "unchecked": list(self.unchecked)}
        return {"format": VERIFICATION_FORMAT, "valid": self.valid, **detail, **said}

    def outline(self) -> Iterator[Block]:
        # One block for each line, since a terminal must not cut any of them.
        yield Text("valid" if self.valid else f"NOT valid: {self.reason}")
        yield from (Text(f"  {line}") for line in self.statements)
        if self.unchecked:
            yield Text("NOT checked:")
            yield from (Text(f"  {line}") for line in self.unchecked)

    def files(self) -> Mapping[str, Callable[[], bytes]]:
        return {".v": self._coq}

    def _coq(self) -> bytes:
        from counterexamples.coq import coq_text

        assert self.document is not None
        return coq_text(self.document).encode()


@dataclass(frozen=True)
class _Typeset:
    """The theorem of a valid document, in place of what the verifier says of it."""

    verification: Verification
    document: Json

    def outline(self) -> Iterator[Block]:
        from counterexamples.prose.theorems import theorem_blocks

        yield Heading("valid")
        yield from theorem_blocks(self.document)
        yield from (Text(f"NOT checked: {line}.") for line in self.verification.unchecked)

    def to_dict(self) -> Json:
        return self.verification.to_dict()


def verify(args: Namespace, console: Console) -> int:
    if args.market is None:
        _refuse_market_flags(args)
    with located(file=args.report):
        document = read_json(args.report)
    market = None if args.market is None else _market_as_held(args, document)
    try:
        result = Verification(True, *examine(document, market), document=document)
    except InvalidError as error:
        result = Verification(False, reason=str(error))
        if console.kind == ".v":
            args.output = None  # there is no proof to write
    console.show(result.outline())
    is_typeset = result.valid and console.kind in _TYPESET and document.keys() & {"proof", "table"}
    console.finish(_Typeset(result, document) if is_typeset and "axioms" in document else result)
    return 0 if result.valid else 1


def _market_as_held(args: Namespace, document: object) -> Json:
    """The market of `--market`, read as the document's command reads it, in the document's form."""
    if isinstance(document, dict) and str(document.get("format")).startswith("fttc-seats/"):
        from checkers.best_lists.form import form_in_document
        from checkers.best_lists.problem import seat_problem

        args.endow = "seat" if args.endow == "equal" else args.endow  # each command's default
        market = load_form(args).market
        return form_in_document(market, seat_problem(market, {}))
    return load_market(args).in_document()


def _refuse_market_flags(args: Namespace) -> None:
    """Without a market they would be ignored, and seem to have been checked."""
    add_market_flags(flags := ArgumentParser())
    for name, default in vars(flags.parse_args([])).items():
        if getattr(args, name) != default:
            raise InputError(f"--{name.replace('_', '-')} says how to read the file of --market")
