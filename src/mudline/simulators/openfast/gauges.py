"""The gauges that a run adds to a deck, so that the bending moment is known at every weld."""

from dataclasses import dataclass

import numpy as np

from mudline.simulators.openfast.deck import Deck
from mudline.simulators.openfast.input_file import Edits, InputFile
from mudline.simulators.openfast.tables import read_table
from mudline.structure.gauges import gauge_heights

_MOST = 9  # Gauges on the tower, nodes of one member, and before OpenFAST 4.1 also members.
_MOST_MEMBERS = 99
_APART = 0.05  # m


@dataclass(frozen=True)
class _Node:
    """One of SubDyn's, counted from 1 along its `member`, which may point `down`."""

    height: float
    member: int
    number: int
    down: bool


class Gauges:
    """`heights` are by the gauges' names, and `sources` are OpenFAST's channels for their moments.
    The deck's own gauges keep their numbers, and serve as well."""

    def __init__(self, deck: Deck) -> None:
        elasto, self._sub = deck.modules["ElastoDyn"], deck.modules.get("SubDyn")
        base, top = elasto.number("TowerBsHt"), elasto.number("TowerHt")
        nodes = _nodes(self._sub) if self._sub and deck.pile else []
        toe = min((node.height for node in nodes), default=base)
        foot = max(toe, -deck.water_depth) if nodes else base
        wanted = gauge_heights(toe, foot, base, top)
        self.heights = {"tower_base": base, "yaw_bearing": top}
        self.sources: dict[str, str] = {}
        self._on_tower = self._place_on_tower(elasto, base, top, wanted)
        # A free toe has no moment, and a load that is constant would fail the run.
        lowest = toe + _APART if toe < foot - _APART else toe
        nodes = [node for node in nodes if lowest <= node.height < base - _APART]
        self._on_members = self._place_on_pile(nodes, wanted) if nodes else []
        self.heights = dict(sorted(self.heights.items(), key=lambda item: item[1]))

    def write(self, files: dict[str, Edits]) -> None:
        if self._on_tower:
            files["ElastoDyn"].set_list("NTwGages", "TwrGagNd", self._on_tower)
        if self._on_members:
            rows = [[member, len(numbers), *numbers] for member, numbers in self._on_members]
            files["SubDyn"].set_rows("NMOutputs", [" ".join(map(str, row)) for row in rows])

    def _add(self, height: float, mx: str, my: str) -> None:
        if min(abs(height - other) for other in self.heights.values()) > _APART:
            name = f"gauge_{len(self.sources) // 2 + 1}"
            self.heights[name] = round(height, 4)
            self.sources |= {f"{name}_mx": mx, f"{name}_my": my}

    def _place_on_tower(
        self, elasto: InputFile, base: float, top: float, wanted: list[float]
    ) -> list[int]:
        """ElastoDyn's nodes are at the middles of equal elements."""
        count, given = int(elasto.number("TwrNodes")), int(elasto.number("NTwGages"))
        heights = base + (np.arange(count) + 0.5) * (top - base) / count
        nodes = [int(node) for node in elasto.numbers("TwrGagNd")[:given]] if given else []
        for height in (height for height in wanted if base + _APART < height < top - _APART):
            if (node := int(np.abs(heights - height).argmin()) + 1) not in nodes:
                nodes += [node] * (len(nodes) < _MOST)
        for number, node in enumerate(nodes, 1):
            self._add(float(heights[node - 1]), f"TwHt{number}MLxt", f"TwHt{number}MLyt")
        return nodes

    def _place_on_pile(
        self, nodes: list[_Node], wanted: list[float]
    ) -> list[tuple[int, list[int]]]:
        """SubDyn's list of outputs: a member, and the numbers of its nodes."""
        sub = self._sub
        if sub is None:
            return []
        listed = sub.rows(int(sub.number("NMOutputs")), "NMOutputs", skip=3)
        rows = [(int(row[0]), [int(n) for n in row[2 : 2 + int(row[1])]]) for row in listed]
        most = min(_MOST_MEMBERS if sub.has("NPropSetsRec") else _MOST, int(sub.number("NMembers")))
        near = (min(nodes, key=lambda node: abs(node.height - z)) for z in wanted)
        for node in _spread(list(dict.fromkeys(near))):
            has_room = (i for i, row in enumerate(rows) if row[0] == node.member)
            place = next((i for i in has_room if len(rows[i][1]) < _MOST), len(rows))
            if place == len(rows) == most:
                continue
            rows += [(node.member, [])] * (place == len(rows))
            numbers = rows[place][1]
            numbers += [node.number] * (node.number not in numbers)
            name = f"M{place + 1}N{numbers.index(node.number) + 1}MK"
            # Such a member has y and z turned, and gives the load from below on what is above.
            self._add(node.height, f"{'-' * node.down}{name}xe", f"{name}ye")
        return rows


def _nodes(sub: InputFile) -> list[_Node]:
    """Of the members that are not spun about their axes."""
    joints, members = read_table(sub, "SubDyn joints"), read_table(sub, "SubDyn members")
    level, count = dict(zip(joints["JointID"], joints["JointZss"], strict=True)), sub.number("NDiv")
    nodes = []
    for row in members.rows:
        member, first, second = sub.to_numbers(row[:3], "a member")
        if not (sub.has("NPropSetsRec") and row[6:] and sub.to_numbers(row[6:7], "MSpin")[0]):
            heights = np.linspace(level[first], level[second], int(count) + 1).tolist()
            down = heights[0] > heights[-1]
            nodes += [_Node(z, int(member), i, down) for i, z in enumerate(heights, 1)]
    return nodes


def _spread(nodes: list[_Node]) -> list[_Node]:
    """The lowest first, and then each as far as can be from those before it, so that a list with
    too little room loses the least."""
    order = nodes[:1]
    while rest := [node for node in nodes if node not in order]:
        order.append(max(rest, key=lambda node: min(abs(node.height - o.height) for o in order)))
    return order
