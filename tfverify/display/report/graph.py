"""The layout of the graph of what rests on what.

Each claim has a row of its own, below all that it uses, and arcs join them on the left. In
columns, long edges would pass behind other claims and seem to end there.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from tfverify.claims.report import Outcome

MARGIN, NODE_WIDTH, NODE_HEIGHT, ROW = 130, 220, 20, 24


@dataclass(frozen=True)
class Node:
    """``arcs`` are SVG paths to the claims that this one uses."""

    outcome: Outcome
    y: int
    arcs: list[str]


def dependency_graph(outcomes: Sequence[Outcome]) -> list[Node]:
    by_id = {outcome.statement.id: outcome for outcome in outcomes}
    uses = {id: [u for u in o.statement.uses if u in by_id] for id, o in by_id.items()}
    order: list[str] = []
    seen: set[str] = set()

    def place(id: str) -> None:
        if id not in seen:  # which also ends a circle among a user's claims
            seen.add(id)
            for used in uses[id]:
                place(used)
            order.append(id)

    for id in filter(uses.get, by_id):
        place(id)
    heights = {id: ROW * row for row, id in enumerate(order)}
    return [
        Node(by_id[id], y, [_arc(heights[used], y) for used in uses[id]])
        for id, y in heights.items()
    ]


def _arc(start: int, end: int) -> str:
    """From the lower part of the claim that is used to the upper part of its user."""
    top, bottom = start + NODE_HEIGHT - 5, end + 5
    reach = MARGIN - min(4 * abs(bottom - top) ** 0.5, 1.25 * MARGIN)
    return f"M{MARGIN},{top} C{reach:.0f},{top} {reach:.0f},{bottom} {MARGIN},{bottom}"
