"""Linked lists in which a removed link still leads to its nearest survivor.

They are what makes iterators safe (thesis, section 2.3.1). The thesis tells each iterator of a deletion. Here an
iterator finds out when it is next used, so a deletion costs the same however many there are, and the graph
refers to none of them.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from typing import Any, Final

from graphiter.core.handles import NOWHERE, Node

FORWARD: Final = 1
BACKWARD: Final = -1


class Link:
    __slots__ = ("after", "before", "item", "removed")

    def __init__(self, item: Any) -> None:
        self.item, self.removed = item, False
        self.before = self.after = self

    def survivor(self, direction: int) -> Link:
        """This link or, if it has been removed, the one to which an iterator that stood on it has escaped."""
        way = "after" if direction == FORWARD else "before"
        link, passed = self, []
        while link.removed:
            passed.append(link)
            link = getattr(link, way)
        for each in passed:  # the next iterator need not walk all the way
            setattr(each, way, link)
        return link


class Chain(Collection[Any]):
    """Distinct items in a ring of links. New ones come last. `node` is the node whose edges they are, if any."""

    __slots__ = ("head", "heirs", "links", "node")

    def __init__(self, items: Iterable[Any], node: Node = NOWHERE) -> None:
        self.head, self.node = Link(NOWHERE), node
        self.links: dict[Any, Link] = {}
        self.heirs: dict[int, tuple[Chain, Link | None]] | None = None
        """Once `node` has been deleted: where its iterators go, by the direction in which they escape."""
        for item in items:
            self.append(item)

    def append(self, item: Any) -> None:
        link = self.links[item] = Link(item)
        link.before, link.after = self.head.before, self.head
        link.before.after = link.after.before = link

    def discard(self, item: Any) -> None:
        link = self.links.pop(item, None)
        if link is not None:
            link.before.after, link.after.before = link.after, link.before
            link.item, link.removed = NOWHERE, True

    def beside(self, link: Link, direction: int) -> Link | None:
        """The next link in this direction, or None. Beside `head` lie the first and the last."""
        if link.removed:  # going back first also finds what has been appended since
            link = link.survivor(BACKWARD)
            link = link.after if direction == FORWARD else link
        else:
            link = link.after if direction == FORWARD else link.before
        return None if link is self.head else link

    def escape(self, link: Link | None, direction: int) -> tuple[Chain | None, Link | None]:
        """Where an iterator is now that stood on `link`. With direction 0 it goes nowhere."""
        chain, passed = self, []
        while chain.heirs is not None:
            if direction not in chain.heirs:
                return None, None
            passed.append(chain.heirs)
            chain, link = chain.heirs[direction]
        for heirs in passed:
            heirs[direction] = chain, link
        if link is not None and link.removed:
            link = link.survivor(direction) if direction else None
        return chain, None if link is chain.head else link

    def __len__(self) -> int:
        return len(self.links)

    def __contains__(self, item: object) -> bool:
        return item in self.links

    def __iter__(self) -> Iterator[Any]:
        """The items. Any may be removed meanwhile."""
        link: Link | None = self.head
        while link := link and self.beside(link, FORWARD):
            yield link.item
