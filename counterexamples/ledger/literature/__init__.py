"""Published results near the paper. docs/literature.md says what was read of each source."""

from itertools import permutations, product

from counterexamples.ledger import samples
from counterexamples.ledger.claims import Claim, Scope
from counterexamples.ledger.literature.decomposition import sp_differs_from_its_parts
from counterexamples.ledger.literature.runs import OneMarket, Proof, Run, Sampled, Sweep
from counterexamples.ledger.statements import (
    OUTSIDE_OPTION,
    Kind,
    MarketClass,
    equals,
    greatest,
    has,
    impossible,
    in_words,
    lacks,
    least,
    possible,
    unique,
)
from fttc_exact.model.wording import listed

TITLE = "Published results, replayed"


_BOGOMOLNAIA_MOULIN = "Bogomolnaia and Moulin 2001"
_NESTEROV = "Nesterov 2017"
_MENNLE_SEUKEN = "Mennle and Seuken 2020"
_AZIZ_KASAJIMA = "Aziz and Kasajima 2017"
_ATHANASSOGLOU_SETHURAMAN = "Athanassoglou and Sethuraman 2011"
_LIU_ZENG = "Liu and Zeng 2019"
_AZIZ_BRANDT_STURSBERG = "Aziz, Brandt and Stursberg 2013"

_EXAMPLE = "checkers.example_axioms"
_SURE_OF_FIRST_CHOICE = f"balanced,envy-free,sp,{_EXAMPLE}:sure_of_first_choice"
_OUTSIDE_OPTION = MarketClass("strict", OUTSIDE_OPTION, 4, 3)


def _row(source: str, says: str, *runs: Run) -> Claim:
    stated = [run for run in runs if not (isinstance(run, Proof) and run.aside)]
    statement = list(dict.fromkeys(run.statement for run in stated))
    provable = all(part.kind not in (Kind.HAS, Kind.EQUALS, Kind.WORDS) for part in statement)
    return Claim(
        says,
        Scope.FINITE if provable else Scope.GENERAL,
        statement,
        lambda context: (run.finding(context) for run in runs),
        source=source,
        size="; ".join(dict.fromkeys(run.size() for run in stated)),
    )


def _equal(agents: int, houses: int | None = None, preferences: str = "strict") -> MarketClass:
    return MarketClass(preferences, "equal", agents, houses or agents)


def _in_tiers(*tiers: str) -> MarketClass:
    """Four agents, who all rank each tier of houses above the next."""
    orders = product(*map(permutations, tiers))
    return _equal(4)._replace(rankings=tuple(">".join(sum(order, ())) for order in orders))


def _tenants(agents: int) -> MarketClass:
    return MarketClass("strict", "own house", agents, agents)


def _fractions(agents: int) -> MarketClass:
    return MarketClass("strict", "unit", agents, agents)


def _in_words(axioms: str) -> str:
    return listed([axiom.rpartition(":")[2].replace("_", "-") for axiom in axioms.split(",")])


def _none(
    source: str,
    axioms: str,
    domain: MarketClass,
    where: str = "",
    stored: str = "",
    every_size: bool = False,
) -> Claim:
    """As in the literature, every agent gets as many units as any other."""
    proof = Proof(impossible(f"balanced,{axioms}", domain, every_size), stored=stored or None)
    return _row(source, f"no mechanism has {_in_words(axioms)}{where}", proof)


def _only(source: str, mechanism: str, axioms: str, stored_with_four: str = "") -> Claim:
    """With three agents, and with four if a certificate is named."""
    three, four = (unique(mechanism, f"balanced,{axioms}", _equal(agents)) for agents in (3, 4))
    proofs = [Proof(three), *[Proof(four, stored=stored_with_four)] * bool(stored_with_four)]
    return _row(source, f"only {mechanism} has {_in_words(axioms)}", *proofs)


def _has(mechanism: str, axioms: str) -> tuple[Sweep, Sweep]:
    return Sweep(has(mechanism, axioms, _equal(3))), Sweep(has(mechanism, axioms, _equal(4)), 100)


CLAIMS = {
    # No mechanism has these.
    "bogomolnaia-moulin": _none(
        _BOGOMOLNAIA_MOULIN, "efficiency,equal-treatment,sp", _equal(4), every_size=True
    ),
    "nesterov-proportional": _none(_NESTEROV, "efficiency,proportional,sp", _equal(4)),
    "nesterov-weak-envy": _none(
        _NESTEROV,
        "efficiency,weak-envy-free,sp",
        _equal(4),
        stored="nesterov-weak-envy",
        every_size=True,
    ),
    "nesterov-ex-post": _none(_NESTEROV, "ex-post,envy-free,sp", _equal(3), every_size=True),
    "basteck-ehlers": _none("Basteck and Ehlers 2023", "unanimity,envy-free,sp", _equal(3)),
    "kasajima": _none(
        "Kasajima 2013",
        "efficiency,equal-treatment,sp",
        _equal(4, preferences="single-peaked"),
        " on single-peaked rankings",
    ),
    "mennle-seuken-invariance": _none(
        _MENNLE_SEUKEN,
        "efficiency,equal-treatment,upper-invariance,lower-invariance",
        _equal(4),
        every_size=True,
    ),
    "mennle-seuken-swaps": _none(
        _MENNLE_SEUKEN,
        "efficiency,swap-monotonicity,lower-invariance,anonymity,neutrality,non-bossiness",
        _equal(4),
        stored="mennle-seuken-swaps",
    ),
    "katta-sethuraman": _none(
        "Katta and Sethuraman 2006",
        "efficiency,envy-free,weak-sp",
        _equal(4, preferences="ties"),
        " with ties",
        every_size=True,
    ),
    "aziz-kasajima-envy": _none(
        _AZIZ_KASAJIMA, "efficiency,envy-free,weak-sp", _equal(2, 4), " with two units each"
    ),
    "aziz-kasajima-names": _none(
        _AZIZ_KASAJIMA,
        "efficiency,anonymity,neutrality,weak-sp",
        _equal(2, 4),
        " with two units each",
    ),
    "yilmaz": _row(
        "Yılmaz 2010",
        "no mechanism for tenants has ir, strong-nje and sp",
        Proof(impossible("ir,strong-nje,sp", _tenants(3)), "tenants-three"),
        Proof(
            impossible("ir,strong-nje,weak-sp", _tenants(3)),
            "tenants-three",
            "tenants-weak-sp",
            aside=True,
        ),
    ),
    "athanassoglou-weak-sp": _row(
        _ATHANASSOGLOU_SETHURAMAN,
        "no mechanism for tenants has ir, efficiency, nje and weak-sp",
        Proof(impossible("ir,efficiency,nje,weak-sp", _tenants(3)), "tenants-three"),
    ),
    "athanassoglou-sp": _row(
        _ATHANASSOGLOU_SETHURAMAN,
        "no mechanism for fractional endowments has ir, efficiency and sp",
        Proof(impossible("ir,efficiency,sp", _fractions(4)), "theorem-8-four-agents"),
    ),
    "athanassoglou-envy": _row(
        _ATHANASSOGLOU_SETHURAMAN,
        "in some market no assignment has ir, efficiency, nje and eene",
        OneMarket(impossible("ir,efficiency,nje,eene", _fractions(4)), "two-envies-four"),
        OneMarket(impossible("ir,efficiency,nje,eene", _fractions(5)), "two-envies-five"),
    ),
    "martini": _row(
        "Martini 2016",
        "with an outside option, no mechanism has non-wasteful, equal-treatment and sp",
        Proof(impossible("balanced,ir,non-wasteful,equal-treatment,sp", _OUTSIDE_OPTION)),
    ),
    "bade-zhang": _none(
        "Bade 2016; Zhang 2019", "efficiency,equal-treatment,sp,weak-group-sp", _equal(3)
    ),
    "liu-zeng-last": _none(
        _LIU_ZENG, "efficiency,equal-treatment,sp", _in_tiers("abc", "d"), " though all rank d last"
    ),
    "popular-sp": _none(_AZIZ_BRANDT_STURSBERG, f"{_EXAMPLE}:popularity,sp", _equal(3)),
    "popular-envy": _none(_AZIZ_BRANDT_STURSBERG, f"{_EXAMPLE}:popularity,envy-free", _equal(3)),
    "popular-weak-envy": _none(
        "Brandt, Hofbauer and Suderland 2017", f"{_EXAMPLE}:popularity,weak-envy-free", _equal(5)
    ),
    # Some mechanism has these, or has them up to a constant.
    "bird": _row(
        "Bird 1984",
        "for tenants, ttc has ir, efficiency and group-sp",
        Proof(possible("ir,efficiency,group-sp", _tenants(3)), "tenants-three", example="ttc"),
    ),
    "liu-zeng-tiers": _row(
        _LIU_ZENG,
        "ps has efficiency, equal-treatment and sp if all rank a and b above c and d",
        Proof(
            possible("balanced,efficiency,equal-treatment,sp", _in_tiers("ab", "cd")), example="ps"
        ),
    ),
    "basteck-ehlers-bound": _row(
        "Basteck and Ehlers 2023",
        "with envy-free and sp, n agents whose first choices differ are sure of just 2/n of them",
        Proof(greatest("sure", "2/3", _SURE_OF_FIRST_CHOICE, _equal(3))),
        Proof(greatest("sure", "1/2", _SURE_OF_FIRST_CHOICE, _equal(4)), stored="sure-four"),
    ),
    "least-gain": _row(
        "none",
        "with efficiency and envy-free, the least gain from a misreport is 1/12",
        Proof(
            least("gain", "1/12", f"balanced,efficiency,envy-free,{_EXAMPLE}:nearly_sp", _equal(3))
        ),
    ),
    # Exactly one mechanism has these.
    "only-rsd": _only(_BOGOMOLNAIA_MOULIN, "rsd", "efficiency,equal-treatment,sp"),
    "only-ps": _only(_BOGOMOLNAIA_MOULIN, "ps", "efficiency,envy-free,weak-sp"),
    "only-rsd-ex-post": _only(
        "Brandt, Greger and Romen, arXiv:2303.11976",
        "rsd",
        "ex-post,equal-treatment,sp",
        "rsd-four",
    ),
    "only-ps-invariance": _only(
        "Kesten, Kurino and Ünver 2011", "ps", "efficiency,envy-free,upper-invariance", "ps-four"
    ),
    "only-ps-fairness": _only(
        "Hashimoto, Hirata, Kesten, Kurino and Ünver 2014",
        "ps",
        f"{_EXAMPLE}:ordinal_fairness",
        "ps-fairness-four",
    ),
    "only-ps-bounded": _only(
        "Bogomolnaia and Heo 2012",
        "ps",
        f"efficiency,envy-free,{_EXAMPLE}:bounded_invariance",
        "ps-bounded-four",
    ),
    "only-ttc": _row(
        "Ma 1994; Donthu, Roy, Sadhukhan and Sreedurga, arXiv:2511.04142",
        "for tenants, only ttc has ir, efficiency and sp",
        Proof(unique("ttc", "ir,efficiency,sp", _tenants(3)), "tenants-three"),
    ),
    # A mechanism has, or lacks, these.
    "rsd": _row(
        _BOGOMOLNAIA_MOULIN,
        "rsd has ex-post, sp and weak-envy-free, and lacks envy-free and efficiency",
        *_has("rsd", "ex-post,sp,weak-envy-free"),
        Sweep(lacks("rsd", "envy-free", _equal(3))),
        Sweep(lacks("rsd", "efficiency", _equal(4))),
    ),
    "ps": _row(
        _BOGOMOLNAIA_MOULIN,
        "ps has efficiency, envy-free and weak-sp, and lacks sp",
        *_has("ps", "efficiency,envy-free,weak-sp"),
        Sweep(lacks("ps", "sp", _equal(3))),
    ),
    "sp-in-parts": _row(
        "Mennle and Seuken 2021",
        "sp is swap-monotonicity with both invariances, and ps lacks only lower-invariance",
        Sampled(
            in_words("a mechanism has sp just if it has swap-monotonicity and both invariances"),
            "for one agent and five mechanisms, sp holds just where its three parts do",
            samples.one_unit_each("strict", 3),
            40,
            sp_differs_from_its_parts,
        ),
        *_has("ps", "swap-monotonicity,upper-invariance"),
        Sweep(lacks("ps", "lower-invariance", _equal(3))),
    ),
    "ps-lexicographic": _row("Schulman and Vazirani 2015", "ps has dl-sp", *_has("ps", "dl-sp")),
    "ps-two-units": _row(
        "Kojima 2009",
        "with two units each, ps lacks weak-sp",
        Sweep(lacks("ps", "weak-sp", _equal(2, 4))),
    ),
    "groups-gain": _row(
        "Zhang 2019",
        "rsd and ps both lack weak-group-sp",
        Sweep(lacks("rsd", "weak-group-sp", _equal(3))),
        Sweep(lacks("ps", "weak-group-sp", _equal(3))),
    ),
    "rsd-wastes": _row(
        "Erdil 2014",
        "with an outside option, rsd lacks non-wasteful",
        Sweep(lacks("rsd", "non-wasteful", _OUTSIDE_OPTION)),
    ),
    "withholding": _row(
        "after Atlamaz and Klaus 2007",
        "an agent can gain against fttc by withholding part of its endowment",
        Sweep(lacks("fttc", f"{_EXAMPLE}:withholding_proofness", _fractions(3))),
    ),
    "balanced-trading": _row(
        "Yu and Zhang, arXiv:2005.06878",
        "balanced-trading has ir, efficiency and eene, and extends ps and ttc",
        Sweep(has("balanced-trading", "ir,efficiency,eene", _fractions(3))),
        Sweep(has("balanced-trading", "ir,efficiency,eene", _fractions(5)), 200),
        Sampled(
            equals("balanced-trading", "ps", MarketClass("strict", "equal")),
            "with equal division it is ps",
            samples.unowned("strict", "equal"),
            200,
        ),
        Sampled(
            equals("balanced-trading", "ttc", MarketClass("strict", "one house")),
            "with one whole house each it is ttc",
            samples.one_unit_each("strict", 6, whole=True),
            200,
        ),
    ),
}
