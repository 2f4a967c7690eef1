"""The strict core. A cycle of trades blocks it too."""

from functools import partial

from checkers.axioms.core import of_coalitions
from checkers.language.cycles import cycle_facts

strict_core = of_coalitions(
    "strict-core",
    "no coalition can make one member better off and none worse",
    "do as well on their own, and some do better",
    strict=True,
    learn_from_support=partial(cycle_facts, "strict-core"),
)
