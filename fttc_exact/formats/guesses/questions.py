"""A form's grid: headings such as "Rank the clubs [Art]", which ask one question of each house."""

import re
from collections.abc import Callable, Iterator

from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind
from fttc_exact.formats.columns import Column, values_in
from fttc_exact.formats.guesses.clues import Clues, doubt_among
from fttc_exact.formats.guesses.matrix import cells_judge, propose_matrix
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.guesses.rivals import lists_a_ranking, rank_houses
from fttc_exact.formats.plans.reading import Job

_ASKING = (words.RANKS, words.SCORES, words.RATE, words.CHOICE)

Houses = dict[Column, str]  # the house that each column names


def guess(clues: Clues) -> Job | None:
    """A grid whose cells judge its houses."""
    if clues.options.prefs in ("choices", "long"):
        return None
    grids = {q: houses for q, houses in _grids(clues) if _names_houses(clues, houses)}
    if clues.chosen:
        merged = {column: house for houses in grids.values() for column, house in houses.items()}
        is_one = len(set(merged.values())) == len(merged) == len(clues.chosen)
        grids = {next(iter(grids)): merged} if is_one else {}
    elif any(map(lists_a_ranking, clues.columns)):
        grids = {q: houses for q, houses in grids.items() if words.any_within(q, *_ASKING)}
    tests: list[Callable[[str, Houses], bool]] = [
        lambda _, houses: any(map(clues.lists, houses.values())),
        lambda q, houses: words.RANKS.within(q) and rank_houses(list(houses)),
        lambda q, houses: (
            words.any_within(q, words.RANKS, words.CHOICE)
            or any(column.holds(Kind.PLACE) for column in houses)
        ),
    ]
    for test in tests if len(grids) > 1 else ():
        grids = {q: houses for q, houses in grids.items() if test(q, houses)} or grids
    if len(grids) > 1:
        raise doubt_among("several questions could hold the preferences", grids.values())
    for question, houses in grids.items():
        why = "each heading asks one question of another house"
        return propose_matrix(clues, naming_columns(clues, houses), houses, question, why)
    return None


def _grids(clues: Clues) -> Iterator[tuple[str, Houses]]:
    """Each question that several headings share, with the house that each of them names."""
    within: dict[str, Houses] = {}
    above: dict[str, Houses] = {}
    for column in clues.chosen or clues.columns:
        if column.question_and_item:
            question, item = column.question_and_item
            within.setdefault(question, {})[column] = item
        if column.other_heading:
            above.setdefault(column.other_heading, {})[column] = column.heading
    asked = [q for q in above if clues.is_form or words.any_within(q, *_ASKING)]
    if grids := [(question, above[question]) for question in asked if len(above[question]) > 1]:
        yield from grids
        return
    for question, items in within.items():
        (first, item), *others = items.items()
        bracketed = first.heading.endswith("]")
        if not bracketed:  # the question itself may hold a dash or a colon
            ends = (match.end() for match in re.finditer(" - |: ", item))
            cut = max((k for k in ends if len({i[:k] for i in items.values()}) == 1), default=0)
            question, items = f"{question} {item[:cut]}", {c: i[cut:] for c, i in items.items()}
        surveyed = clues.is_form or bool(first.other_heading) or "?" in first.heading
        worded = bracketed and len(question.split()) != 1
        # "Tue 8:00 - 9:50" and "Lab: north" are houses, also in a form.
        brief = not bracketed and len(question.split()) < 3 and not first.other_heading
        in_survey = surveyed and not brief and not words.WEEKDAY.within(question)
        is_grid = words.any_within(question, *_ASKING) or worded or in_survey
        if others and is_grid and not clues.lists(first.heading):
            yield question, items


def _names_houses(clues: Clues, items: Houses) -> bool:
    """Whether a grid's cells judge, or its items are no places such as "[Backup]"."""
    if cells_judge(clues, list(items)):
        return True
    places = (words.CHOICE, words.FAVOURITE, words.FALLBACK)
    are_places = any(words.any_within(item, *places) for item in items.values())
    are_bracketed = all(column.heading.endswith("]") for column in items)
    return are_bracketed and not are_places and values_in(items).isdisjoint(clues.listed)
