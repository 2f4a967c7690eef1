"""Pickles name a class by its public name, so that they outlive a move of our modules."""

from importlib import import_module
from typing import Any, NamedTuple


class PublicClass(NamedTuple):
    """Stands in a pickle for `fttc_exact.name`, and loads as that class itself."""

    name: str

    def __call__(self, *fields: object) -> Any:
        return getattr(import_module("fttc_exact"), self.name)(*fields)

    def __reduce_ex__(self, protocol: object) -> tuple[object, ...]:
        from pkgutil import resolve_name

        return resolve_name, (f"fttc_exact:{self.name}",)


def restore(value: Any, state: dict[str, object]) -> None:
    """Build a dataclass from an earlier release's pickle, which also holds cached properties."""
    value.__init__(**{key: state[key] for key in value.__dataclass_fields__ if key in state})
