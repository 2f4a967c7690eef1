"""Ex-post efficiency. Its listed clauses are only necessary; the others are learnt."""

from collections.abc import Iterator

from checkers.inspection.ex_post.clauses import separating_inequality, unused_holdings
from checkers.language.axiom import built_in
from checkers.language.facts import Fact, Named, unbalanced
from checkers.language.linear import Form, Inequality, Unknowns
from checkers.language.moves import under_limits
from checkers.language.notation import sum_text
from checkers.verdict import Certificate, Check
from fttc_exact import Assignment, Market
from fttc_exact.model.amounts import ZERO, format_amount, parse_bundle, parse_number
from fttc_exact.model.wording import counted, portion, printable, short_amount
from fttc_exact.views.blocks import Explanation

_MOST_AGENTS_SHOWN = 8


def _check(market: Market, x: Assignment, whole: bool) -> Check:
    from checkers.inspection.ex_post.verdict import decide_ex_post

    return decide_ex_post(market, x)


def _explain(market: Market, x: Assignment, certificate: Certificate) -> Explanation:
    if (house := certificate.get("house")) is not None:
        supply = short_amount(market.supply[house])
        return Explanation(
            [f"house {printable(house)} has a supply of {supply}, so no assignment is whole"]
        )
    weights = {i: parse_bundle(row) for i, row in certificate["weights"].items()}
    terms = [(i, h, weight) for i, row in weights.items() for h, weight in row.items()]
    worth = sum((weight * x.held[i].get(h, ZERO) for i, h, weight in terms), ZERO)
    at_most = parse_number(certificate["at_most"])
    draw = "efficient whole assignment that a lottery for this one could draw"
    if len(terms) == 1 and not at_most:
        agent, house, weight = terms[0]
        has = portion(short_amount(worth / weight), house)
        return Explanation([f"agent {printable(agent)} has {has},", f"  but none in any {draw}"])
    lines = [
        f"this sum is {short_amount(worth)}:",
        *(
            f"  {'+' if k else ' '} {sum_text({(0, i, h): w for h, w in row.items()})}"
            for k, (i, row) in enumerate(list(weights.items())[:_MOST_AGENTS_SHOWN])
        ),
    ]
    if (more := len(weights) - _MOST_AGENTS_SHOWN) > 0:
        lines.append(f"  + terms for {counted(more, 'more agent')}; --json gives them all")
    lines.append("where x[i: a] is what agent i gets of house a.")
    return Explanation([*lines, f"It is at most {short_amount(at_most)} in every {draw}"])


def _learn(market: Market, x: Assignment, whole: bool, thorough: bool) -> list[Fact]:
    if (found := separating_inequality(market, x)) is None:
        return []
    weights, at_most = found
    form: Form = {(0, i, h): -int(w) for i, row in weights.items() for h, w in row.items()}
    if at_most:
        form[None] = at_most
    fields = {"weights": weights, "at_most": format_amount(at_most)}
    wording = "ex-post efficiency: this is so of every efficient whole assignment"
    return [Fact("ex-post", fields, (*unbalanced(market), Inequality(form)), wording, ("ex-post",))]


@built_in(
    "ex-post efficiency: no efficient whole assignment gives {house} to agent {agent}",
    title="ex-post efficiency",
    refuses=under_limits,
    checker=_check,
    searches=True,
    explain=_explain,
    learn=_learn,
)
def ex_post(market: Market, x: Unknowns) -> Iterator[Named]:
    """It is a lottery over efficient whole assignments."""
    for i, house in unused_holdings(market):
        yield Named(x[i][house] <= 0, {"agent": i, "house": house}, if_balanced=True)
