"""The lattices of all levels, joined. A staircase has a layer of nodes for each landing and flight."""

import weakref
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from evac.compiled.records import Table, read_only
from evac.geometry.rooms.finder import find_rooms
from evac.geometry.rooms.outline import Floats, as_ends
from evac.geometry.rooms.partition import footprint
from evac.geometry.site import starts
from evac.geometry.tables import LANDING_MARGIN, Portal, Role
from evac.movement.floor_field.plan import PlanLattice
from evac.movement.floor_field.state import Lattice, Node, Sheet, Threshold
from evac.movement.floor_field.static import static_fields
from evac.movement.floor_field.thresholds import thresholds_of
from evac.scenario import Building, FloorFieldParameters, Incline
from evac.scenario.flights import sections

_LANDING_REACH = LANDING_MARGIN - 0.01  # m; so that rounding never has a step taken back

Layout = tuple[Lattice, NDArray[np.float32], NDArray[np.int64]]  # with the static fields and their starts

_layouts: dict[int, tuple[tuple[float, ...], Layout]] = {}  # by the identity of each building still in use


def lay_out(building: Building, portals: Table[Portal], rules: FloorFieldParameters) -> Layout:
    """Worked out once for a building, however many runs ask."""
    key = rules.cell_size, rules.wall_range, rules.contraction
    if id(building) not in _layouts:
        weakref.finalize(building, _layouts.pop, id(building), None)
    elif _layouts[id(building)][0] == key:
        return _layouts[id(building)][1]
    lattice = _join_levels(building, portals, rules)
    _layouts[id(building)] = key, (lattice, *static_fields(lattice, portals, len(building.floors)))
    return _layouts[id(building)][1]


def _join_levels(building: Building, portals: Table[Portal], rules: FloorFieldParameters) -> Lattice:
    sheets, doorways = Sheet.table(len(building.plans)), find_rooms(building, portals).doorways
    thresholds = [Threshold.table(0)] * len(portals)
    lines: list[float] = []
    places: list[NDArray[np.intp]] = []
    nodes, neighbours = [], []
    for level, (sheet, floor) in enumerate(zip(sheets, building.plans, strict=True)):
        stair = level - len(building.floors)
        layers = sections(building.staircases[stair]) if stair >= 0 else ()
        slopes = layers or [each for each in building.inclines if each.floor == floor.id]
        own = np.flatnonzero((portals["level"] == level) & np.isin(portals["role"], (Role.EXIT, Role.DOOR)))
        doors = _lines_of(portals[own]) + np.array([floor.grid.x0, floor.grid.y0])
        openings = np.concatenate([doors, as_ends([each.line for each in doorways if each.level == level])])
        plan = PlanLattice(floor, rules.cell_size, openings, _edges_of(slopes))

        sheet.first_node = sheets[level - 1].end_node if level else 0
        layer, place, numbers = _number_nodes(plan, layers, sheet.first_node)
        sheet.end_node, sheet.first_place = sheet.first_node + len(place), sum(map(len, places))
        sheet.first_column, sheet.first_row = len(lines), len(lines) + len(plan.x)
        sheet.columns, sheet.rows = len(plan.x), len(plan.y)
        lines += [*(plan.x - plan.origin[0]), *(plan.y - plan.origin[1])]
        places.append(numbers.ravel())
        beside = plan.neighbours[place]
        neighbours.append(np.where(beside >= 0, numbers[layer[:, np.newaxis], beside], -1))
        nodes.append(Node.table(len(place)))
        nodes[-1]["x"], nodes[-1]["y"] = (plan.points[place] - plan.origin).T
        distances = plan.wall_distances(doors, rules.wall_range * rules.cell_size)
        nodes[-1]["wall_distance"] = distances[place] / rules.cell_size
        for index in own:
            thresholds[index] = thresholds_of(portals[index], plan, numbers[portals[index].section], rules)

    all_nodes, all_thresholds = Node.joined(nodes), Threshold.joined(thresholds)
    all_nodes["is_threshold"][all_thresholds["node"]] = True
    tables = (
        sheets,
        np.array(lines),
        np.concatenate(places).astype(np.int32),
        all_nodes,
        np.concatenate(neighbours).astype(np.int32),
        all_thresholds,
        starts([*map(len, thresholds), 0]),
    )
    return Lattice(*map(read_only, tables))


def _lines_of(doors: Table[Portal]) -> Floats:
    centres = np.column_stack([doors["x"], doors["y"]])
    halves = np.column_stack([-doors["ny"], doors["nx"]]) * doors["half_span"][:, np.newaxis]
    return np.stack([centres - halves, centres + halves], axis=1)


def _edges_of(slopes: Sequence[Incline]) -> Floats:
    """Each once, although the storeys of a staircase repeat them."""
    rings = map(shapely.get_coordinates, shapely.get_rings(shapely.get_parts([*map(footprint, slopes)])))
    edges = [np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]
    return np.unique(np.concatenate([as_ends([]), *edges]), axis=0)


def _number_nodes(
    plan: PlanLattice, layers: Sequence[Incline], first: int
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """The layer and place of each node; and for each layer and place, the node that a step there leads to."""
    reached = _layers_reached(plan.points, layers) if layers else np.zeros((1, len(plan.points)), np.intp)
    reached[:, ~plan.is_open] = -1
    layer, place = np.nonzero(reached == np.arange(len(reached))[:, np.newaxis])
    numbers = np.full(reached.shape, -1)
    numbers[layer, place] = first + np.arange(len(place))
    return layer, place, np.where(reached >= 0, np.take_along_axis(numbers, reached, axis=0), -1)


def _layers_reached(points: Floats, layers: Sequence[Incline]) -> NDArray[np.intp]:
    """As the simulation finds a person's section: their own, else the one below, else the one above."""
    x, y = points.T
    boxes = [layer.area for layer in layers]
    outside = [np.max([box.x0 - x, x - box.x1, box.y0 - y, y - box.y1], axis=0) for box in boxes]
    reached = np.repeat(np.arange(len(layers))[:, np.newaxis], len(points), axis=1)
    for end in (0, -1):
        reached[end, outside[end] > _LANDING_REACH] = -1
    for layer, row in enumerate(reached):
        for other in (layer + 1, layer - 1, layer):
            if 0 <= other < len(layers):
                row[outside[other] <= 0] = other
    return reached
