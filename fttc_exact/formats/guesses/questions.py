"""A form's grid: headings such as "Rank the clubs [Art]", which ask one question of each house."""

import re
from collections.abc import Iterator

from fttc_exact.errors import quoted
from fttc_exact.formats import vocabulary as words
from fttc_exact.formats.cells import Kind, choice_number
from fttc_exact.formats.columns import Column, joined
from fttc_exact.formats.guesses.clues import Clues, Proposal
from fttc_exact.formats.guesses.matrix import are_rankings, cells_judge, propose_matrix
from fttc_exact.formats.guesses.naming import naming_columns
from fttc_exact.formats.names import loose
from fttc_exact.formats.options import Way, unclear


def ranking(clues: Clues) -> Proposal | None:
    """A form's grid that asks for a ranking, and has one in each row."""
    found = [
        (question, houses)
        for question, houses in _grids(clues)
        if words.RANKS.within(question) and are_rankings(list(houses))
        if not any(house.isdigit() or choice_number(house) for house in houses.values())
        if not clues.listed or any(loose(house) in clues.listed for house in houses.values())
    ]
    return _of_grids(clues, found)


def guess(clues: Clues) -> Proposal | None:
    """Any grid whose cells judge its houses."""
    grids = [
        g for g in _grids(clues) if cells_judge(clues, list(g[1])) or _lists_houses(clues, g[1])
    ]
    return _of_grids(clues, grids)


def _of_grids(clues: Clues, grids: list[tuple[str, dict[Column, str]]]) -> Proposal | None:
    if clues.options.prefs in ("choices", "long"):
        return None
    in_supply = [g for g in grids if any(loose(h) in clues.listed for h in g[1].values())]
    grids = grids if clues.chosen else in_supply or grids
    if len(grids) > 1:
        if clues.chosen:
            merged = {c: house for _, houses in grids for c, house in houses.items()}
            grids = [(grids[0][0], merged)] if len(set(merged.values())) == len(merged) else []
        else:
            grids = [grid for grid in grids if _asks_for_ranking(*grid)] or grids
    if len(grids) > 1:
        ways = (Way(f"{quoted(asked)}", columns=joined(houses)) for asked, houses in grids)
        raise unclear("several questions could hold the preferences", *ways)
    if not grids or (clues.chosen and len(grids[0][1]) < len(clues.chosen)):
        return None
    question, houses = grids[0]
    naming = naming_columns(clues, houses)
    why = "each heading asks one question of another house"
    return propose_matrix(clues, naming, houses, question, why)


def _grids(clues: Clues) -> Iterator[tuple[str, dict[Column, str]]]:
    """Each question that several headings share, with the house that each of them names."""
    within: dict[str, dict[Column, str]] = {}
    above: dict[str, dict[Column, str]] = {}
    for column in clues.chosen or clues.columns:
        if column.question_and_item:
            question, item = column.question_and_item
            within.setdefault(question, {})[column] = item
        if column.other_heading:
            above.setdefault(column.other_heading, {})[column] = column.heading
    grids = [(asked, items) for asked, items in above.items() if len(items) > 1]
    if grids := [grid for grid in grids if clues.is_form or _asks(grid[0])]:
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
        is_grid = (
            _asks(question)
            or worded
            or (surveyed and not brief and not words.WEEKDAY.within(question))
        )
        if others and is_grid and loose(first.heading) not in clues.listed:
            yield question, items


def _asks(question: str) -> bool:
    return any(w.within(question) for w in (words.RANKS, words.SCORES, words.RATE, words.CHOICE))


def _lists_houses(clues: Clues, items: dict[Column, str]) -> bool:
    """Whether a grid's rows are houses, whatever its words: not "[Favourite]" and "[Backup]"."""
    places = (words.CHOICE, words.FAVOURITE, words.FALLBACK)
    return all(
        column.heading.endswith("]") and not any(w.within(item) for w in places)
        and column.values.isdisjoint(clues.listed)
        for column, item in items.items()
    )  # fmt: skip


def _asks_for_ranking(question: str, houses: dict[Column, str]) -> bool:
    asked = words.RANKS.within(question) or words.CHOICE.within(question)
    return asked or any(column.holds(Kind.PLACE) for column in houses)
