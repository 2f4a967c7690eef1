"""Lexicographic efficiency. Without limits it is SD-efficiency, and is decided as that is."""

from functools import partial

from checkers.axioms.efficiency import efficiency
from checkers.language import explanations
from checkers.language.axiom import learnt
from checkers.language.cycles import cycle_facts
from checkers.language.moves import under_limits

dl_efficiency = learnt(
    "dl-efficiency",
    "nobody can gain lexicographically unless somebody loses",
    "efficiency",
    title="lexicographic efficiency",
    refuses=under_limits,
    checker=efficiency.checker,
    by_program=efficiency.by_program,
    explain=explanations.trade,
    learn_from_support=partial(cycle_facts, "dl-efficiency"),
)
