"""The layout of the graph of what rests on what."""

from collections.abc import Sequence
from dataclasses import dataclass

from tfverify.claims.report import Outcome

NODE_WIDTH, NODE_HEIGHT, COLUMN_GAP, ROW_GAP = 196, 22, 44, 8


@dataclass(frozen=True)
class Node:
    outcome: Outcome
    x: float
    y: float


@dataclass(frozen=True)
class Graph:
    """Nodes in columns, each to the right of all that it uses, and edges as SVG paths."""

    nodes: list[Node]
    edges: list[str]
    width: float
    height: float


def dependency_graph(outcomes: Sequence[Outcome]) -> Graph:
    by_id = {outcome.statement.id: outcome for outcome in outcomes}
    uses = {id: [u for u in o.statement.uses if u in by_id] for id, o in by_id.items()}
    linked = {id for id in uses if uses[id]}.union(*uses.values())
    waiting = [id for id in by_id if id in linked]
    nodes: dict[str, Node] = {}
    x = 0.0

    def wanted_height(id: str) -> float:
        placed = [nodes[used].y for used in uses[id] if used in nodes]
        return sum(placed) / len(placed) if placed else 0.0

    while waiting:
        # A user's claims may use each other in a circle. Those share a column.
        ready = [id for id in waiting if all(used in nodes for used in uses[id])] or waiting
        y = 0.0
        for wanted, id in sorted(((wanted_height(id), id) for id in ready), key=lambda p: p[0]):
            y = max(y, wanted - 4 * NODE_HEIGHT)
            nodes[id] = Node(by_id[id], x, y)
            y += NODE_HEIGHT + ROW_GAP
        waiting = [id for id in waiting if id not in nodes]
        x += NODE_WIDTH + COLUMN_GAP

    edges = [_curve(nodes[used], node) for id, node in nodes.items() for used in uses[id]]
    height = max((node.y + NODE_HEIGHT for node in nodes.values()), default=0)
    return Graph(list(nodes.values()), edges, x - COLUMN_GAP, height)


def _curve(start: Node, end: Node) -> str:
    x0, y0, y1 = start.x + NODE_WIDTH, start.y + NODE_HEIGHT / 2, end.y + NODE_HEIGHT / 2
    middle = (x0 + end.x) / 2
    return f"M{x0:.0f},{y0:.0f} C{middle:.0f},{y0:.0f} {middle:.0f},{y1:.0f} {end.x:.0f},{y1:.0f}"
