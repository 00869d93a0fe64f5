"""Gives each quantity a name that an input allows: its id, wherever that is possible."""

from __future__ import annotations

from collections.abc import Iterable

LONGEST = 63

# Time, position, and the words of docs/expressions.md.
RESERVED = frozenset("""
    t x y z pi curvature abs sign sqrt exp log ln log2 log10 sin cos tan asin acos atan atan2
    sinh cosh tanh asinh acosh atanh min max sum avg rint floor ceil mod if""".split())


def _is_allowed(name: str) -> bool:
    return (name[:1].isalpha() and len(name) <= LONGEST and name not in RESERVED
            and name.lower() != "name")  # that key of [kinetics] chooses built-in reactions


class Names:
    def __init__(self, ids: Iterable[str]) -> None:
        ids = list(ids)
        self._taken = set(filter(_is_allowed, ids))
        self.changed = {each: self.new(each) for each in ids if not _is_allowed(each)}

    def of(self, sbml_id: str) -> str:
        return self.changed.get(sbml_id, sbml_id)

    def new(self, wish: str) -> str:
        """A name like this one that nothing else has."""
        stem = wish.lstrip("_")
        stem = (stem if stem[:1].isalpha() else f"id{stem}")[:LONGEST - 6]
        name, tries = stem, 0
        while name in self._taken or not _is_allowed(name):
            tries += 1
            name = f"{stem}_{tries}"
        self._taken.add(name)
        return name
