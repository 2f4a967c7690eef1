import json
from fractions import Fraction

import pytest

from checkers import verify
from checkers.verify import InvalidError, examine
from checkers.verify.kernel import ex_post
from tests.proofs.test_prover import proved


def copy_of(axioms, agents=3, **options):
    return json.loads(json.dumps(proved(axioms, agents, **options)))


def refused(document, cause):
    with pytest.raises(InvalidError, match=cause):
        examine(document)
    return True


def test_no_lemma_can_be_made_stronger():
    for k in range(len(copy_of("efficiency,envy-free,sp")["proof"]["lemmas"])):
        document = copy_of("efficiency,envy-free,sp")
        lemma = document["proof"]["lemmas"][k]
        key, step = ("at_least", 1) if "at_least" in lemma else ("at_most", -1)
        lemma[key] = str(Fraction(lemma[key]) + Fraction(step, 2))
        assert not verify(document)


def test_a_lemma_cannot_rest_on_itself_nor_the_ending_on_a_denial():
    document = copy_of("efficiency,envy-free,sp")
    first = document["proof"]["lemmas"][0]
    here = {"profile": first["profile"]}
    document["proof"]["clauses"].append({"kind": "denial", **here})
    assert refused(document, "nothing is denied")
    first["clauses"] = [{"kind": "lemma", "lemma": 0, **here}, {"kind": "denial", **here}]
    first["steps"] = [{"add": [[0, "1"], [1, "1"]]}]
    assert refused(document, "earlier lemma")


def test_a_renaming_must_keep_the_endowment_the_domain_and_the_profile():
    def cited(document, **renaming):
        lemma = {"kind": "lemma", "lemma": 0, "profile": document["proof"]["lemmas"][0]["profile"]}
        document["proof"]["clauses"].append(lemma | renaming)
        return document

    swap = ["b", "a", "c", "d"]
    assert refused(cited(copy_of("efficiency,envy-free,sp"), houses=swap[:3]), "another profile")
    assert refused(cited(copy_of("efficiency,envy-free,sp"), agents=["1"] * 3), "each name once")
    peaked = copy_of("efficiency,equal-treatment,sp", 4, preferences="single-peaked")
    assert refused(cited(peaked, houses=swap), "leaves the domain")
    owned = copy_of("efficiency,envy-free,sp")
    for market in owned["market"], *owned["profiles"]:
        for entry, house in zip(market["agents"].values(), "abc", strict=True):
            entry["owns"] = {house: "1"}
    assert refused(cited(owned, agents=["2", "1", "3"]), "changes the endowment")


def test_lemmas_are_not_renamed_beside_a_users_axiom():
    document = copy_of("efficiency,equal-treatment,sp", 4)
    document |= {"axioms": [*document["axioms"], "mine"], "given": {"mine": "anything"}}
    assert refused(document, "may heed names")


def test_a_proof_needs_its_domain_and_each_axiom():
    document = copy_of("efficiency,equal-treatment,sp", 4)
    for domain in {"balanced": False}, {"preferences": "single-peaked"}:
        assert not verify(document | {"domain": document["domain"] | domain})
    assert not any(verify(document | {"unneeded": [axiom]}) for axiom in document["axioms"])


def test_a_table_covers_its_domain_and_has_each_axiom():
    document = copy_of("efficiency,equal-treatment,sp")
    table = document["table"]
    for k in range(len(table["entries"])):
        entries = table["entries"][:k] + table["entries"][k + 1 :]
        assert refused(document | {"table": table | {"entries": entries}}, "does not cover")
    assert refused(document | {"table": table | {"renames": ["agents"]}}, "does not cover")
    assert refused(document | {"domain": {"preferences": "ties", "balanced": True}}, "not cover")
    assert refused(document | {"axioms": [*document["axioms"], "envy-free"]}, "checks are not")
    of_ps = copy_of("efficiency,envy-free,weak-sp")
    for stronger in "sp", "lower-invariance":
        assert refused(of_ps | {"axioms": [*of_ps["axioms"], stronger]}, f"{stronger} fails")


def test_an_entry_cannot_favour_one_of_two_equal_agents():
    document = copy_of("sp")
    document["table"]["entries"][0]["assignment"] = {"1": {"a": 1}, "2": {"b": 1}, "3": {"c": 1}}
    assert refused(document, "two outcomes")


def test_uniqueness_needs_every_pin_and_the_right_name():
    def unique():
        return copy_of("efficiency,envy-free,weak-sp", characterize="ps")

    for k, entry in enumerate(unique()["table"]["entries"]):
        document = unique()
        document["table"]["entries"][k]["pinned_by"] = entry["pinned_by"][1:]
        assert refused(document, "not pinned")
    assert refused(unique() | {"characterize": "rsd"}, "not the outcome of rsd")
    assert 'the table is "mine"' in examine(unique() | {"characterize": "mine"}).unchecked[0]


def test_a_table_that_is_the_mechanism_does_not_differ_from_it():
    document = copy_of("efficiency,envy-free,weak-sp") | {"characterize": "ps"}
    same = {"entry": 0, "outcome": document["table"]["entries"][0]["assignment"]}
    assert refused(document, "goes with")
    assert refused(document | {"differs": same}, "do not differ")
    invented = {"entry": 0, "outcome": {"1": {"a": 1}, "2": {"b": 1}, "3": {"c": 1}}}
    assert refused(document | {"differs": invented}, "not the outcome of ps")


def one_house_each(agents, houses, prefers):
    owns = [{house: 1} for house in houses] + [{}] * agents
    entries = {str(k): {"prefers": prefers, "owns": owns[k]} for k in range(agents)}
    return {"houses": list(houses), "agents": entries}


def by_clauses(axiom, profiles, clauses):
    return {
        "format": "fttc-impossibility/1",
        "market": profiles[0],
        "axioms": [axiom],
        "answer": "proved",
        "profiles": profiles,
        "proof": {"clauses": [{"kind": axiom, **each} for each in clauses], "steps": []},
    }


@pytest.mark.parametrize("axiom", ["upper-invariance", "lower-invariance", "swap-monotonicity"])
@pytest.mark.parametrize("stated", ["a > b > c ~ d", "b > a ~ c > d", "a > c > b ~ d", "c > b"])
def test_a_clause_of_swaps_needs_a_swap(axiom, stated):
    true, told = (one_house_each(1, "abcd", prefers) for prefers in ("a > b > c ~ d", stated))
    for market in true, told:
        market["agents"]["0"]["owns"] = dict.fromkeys("abcd", 1)
    fields = {"moved": "b"} if "swap" in axiom else {"house": "a", "bound": "at least"}
    clause = {"agent": "0", "report": 1, **fields}
    assert refused(by_clauses(axiom, [true, told], [clause]), "no swap")


def test_a_proof_cannot_have_draws_listed_without_end(monkeypatch):
    monkeypatch.setattr(ex_post, "_MOST_IN_A_PROOF", 2 * 24)
    profiles = [one_house_each(4, "abcd", [])] * 3
    clauses = [{"profile": p, "weights": {}, "at_most": "0"} for p in range(3)]
    assert refused(by_clauses("ex-post", profiles, clauses[:2] * 5), "left open")
    assert refused(by_clauses("ex-post", profiles, clauses), "too many draws")


@pytest.mark.parametrize(("count", "cause"), [(100, "does not cover"), (2600, "too many profiles")])
def test_a_table_is_counted_before_its_renamings_are_listed(count, cause):
    market = {"houses": list("abcdefg"), "agents": {i: {"prefers": list("abcdefg")} for i in "12"}}
    entry = {"prefers": {}, "assignment": {}, "checks": {}}
    document = copy_of("sp") | {"market": market | {"public": {}}}
    document["table"] = {"renames": ["agents", "houses"], "entries": [entry] * count}
    assert refused(document, cause)


def test_a_table_may_have_amounts_of_any_length():
    market = {"houses": ["a"], "agents": {"1": {"prefers": "a", "owns": {"a": "1e-5000"}}}}
    entry = {"prefers": {"1": "a"}, "assignment": {"1": {"a": "1e-5000"}}, "checks": {}}
    document = copy_of("sp") | {"market": market, "table": {"renames": [], "entries": [entry]}}
    assert verify(document | {"domain": {"preferences": "strict", "balanced": False}})


def test_a_users_axiom_named_balanced_does_not_fix_a_tables_totals():
    document = copy_of("sp") | {"axioms": ["balanced"], "given": {"balanced": "Mine."}}
    vacuous = {"balanced": {"verdict": "holds", "certificate": {"clauses": []}}}
    entry = {"prefers": dict.fromkeys("01", "a"), "assignment": {"1": {"a": 1}}, "checks": vacuous}
    document["market"] = one_house_each(2, "a", "a")
    document["table"] = {"renames": [], "entries": [entry]}
    assert refused(document, "as much as it owns")


def test_a_pin_must_be_about_its_own_entry_and_may_not_use_an_unneeded_axiom():
    document = copy_of("efficiency,envy-free,weak-sp", characterize="ps")
    assert refused(document | {"unneeded": ["weak-sp"]}, "not assumed")
    first, second = document["table"]["entries"][:2]
    first["pinned_by"] = second["pinned_by"]
    assert refused(document, "about another profile")
