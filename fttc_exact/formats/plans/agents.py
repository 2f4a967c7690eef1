"""Each agent's name, and which row counts where someone has answered twice."""

from collections.abc import Sequence

from fttc_exact.errors import InputError, quoted
from fttc_exact.formats.columns import Column, rows_of
from fttc_exact.formats.names import loose, tidy
from fttc_exact.formats.options import Way, unclear
from fttc_exact.formats.plans.plan import Role
from fttc_exact.formats.plans.reading import Job
from fttc_exact.model.wording import listed


def names_in(naming: Sequence[Column]) -> list[str]:
    """The name in each row."""
    return list(map(tidy, map(" ".join, rows_of(naming))))


def agents_rows(job: Job) -> dict[str, int]:
    """The index of each agent's row. Of two answers from one person, the later counts."""
    if not (naming := job.columns(Role.AGENT)):
        job.notes.append("no column names the agents, so they are named by their rows")
        return {f"row {row.number}": k for k, row in enumerate(job.table.rows)}
    names = names_in(naming)
    rows: dict[str, list[int]] = {}
    for k, person in enumerate(_people(job, names) if job.columns(Role.TIME) else names):
        rows.setdefault(person, []).append(k)
    for k in rows.pop("", ()):
        _check_nameless(job, k, naming[0])
    if not (repeated := [found for found in rows.values() if len(found) > 1]):
        return {names[k]: k for (k,) in rows.values()}
    order = SendingOrder(job)
    for found in repeated:
        _check_namesakes(job, found, names[found[0]])
    kept = [order.counting(found, f"agent {quoted(names[found[0]])}") for found in rows.values()]
    which = "first" if job.plan.keep == "first" else "last"
    twice = listed([names[found[0]] for found in repeated])
    job.notes.append(f"only the {which} answer counts from those who gave several: {twice}")
    return {names[k]: k for k in sorted(kept)}


def _check_nameless(job: Job, k: int, naming: Column) -> None:
    """A form may be sent with nothing filled in."""
    answered = any(column.cells[k].strip() for column in job.columns(Role.HOUSE, Role.CHOICE))
    if answered or not job.columns(Role.TIME):
        cell = "the first cell" if naming.index == 0 else quoted(naming.name)
        raise InputError(f"{cell} should name the agent, but it is empty", job.table.place(k))
    job.notes.append(f"{job.table.place(k)}: left out, as it has no name and no answer")


def _check_namesakes(job: Job, rows: Sequence[int], name: str) -> None:
    for column in job.columns(Role.ADDRESS) if job.plan.keep == "latest" else ():
        if len({loose(column.cells[k]) for k in rows} - {""}) > 1:
            raise unclear(
                f"{quoted(name)} has answered from two addresses",
                Way("each address is one person", agent_column=column.name),
                Way("each name is", keep="last"),
                place=job.table.place(rows[1]),
            )


def _people(job: Job, names: Sequence[str]) -> list[str]:
    """Who sent each row. At one address "Ana" is "Ana Diaz", but "Bo Diaz" is her brother."""
    people = [loose(name).rstrip(".") or loose(name) for name in names]
    for column in job.columns(Role.ADDRESS)[:1]:
        senders: dict[str, list[int]] = {}
        for k, address in enumerate(column.cells):
            if "@" in address and people[k]:
                senders.setdefault(address.strip().casefold(), []).append(k)
        shared = []
        for address, rows in (each for each in senders.items() if each[1][1:]):
            fullest = max((people[k] for k in rows), key=len)
            if all(set(people[k].split()) <= set(fullest.split()) for k in rows):
                for k in rows:
                    people[k] = fullest
            else:
                shared.append(address)
        if shared:
            way = Way("if each address is one person", agent_column=column.name)
            job.notes.append(f"several agents answered from {listed(shared)}. Say {way}.")
    return people


class SendingOrder:
    """When each row was sent, under each way to read the table's dates that fits them all."""

    def __init__(self, job: Job) -> None:
        from fttc_exact.formats.moments import clocks_in  # few tables need it

        self._job = job
        stamps = [column for column in job.columns(Role.TIME) if column.is_full]
        self._clocks = clocks_in(stamps[0].cells) if stamps else []

    def counting(self, rows: Sequence[int], who: str) -> int:
        """The row that counts, among several that answer the same thing."""
        table, keep = self._job.table, self._job.plan.keep
        if len(rows) == 1 or keep != "latest":
            return rows[0 if keep == "first" else -1]
        latest = {max((clock[k], k) for k in rows)[1] for clock in self._clocks}
        if len(latest) == 1:
            return latest.pop()
        raise unclear(
            f"{who} already has row {table.rows[rows[0]].number}, and no times tell which "
            "answer is the later",
            Way("the lowest row counts", keep="last"),
            Way("the highest does", keep="first"),
            place=table.place(rows[1]),
        )
