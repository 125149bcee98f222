"""Reading a direction off a door's field, or off a detour to it."""

from evac.compiled.arithmetic import norm, unit
from evac.compiled.decorators import inline_kernel, kernel
from evac.compiled.prefetch import prefetch
from evac.geometry.tables import Level, Portal
from evac.state.person import Person
from evac.state.world import World

_VECTOR_BYTES = 8


@inline_kernel
def _vector_of(level: Level, door: Portal, person: Person) -> int:
    return door.first_vector + (person.cell_i + 1) * (level.ny + 2) + person.cell_j + 1


@inline_kernel
def prefetch_field(world: World, level: Level, person: Person) -> None:
    if person.target >= 0:
        here = _vector_of(level, world.site.portals[person.target], person)
        prefetch(world.fields, _VECTOR_BYTES * here)
        prefetch(world.fields, _VECTOR_BYTES * (here - level.ny - 2))


@inline_kernel
def field_direction(world: World, level: Level, door: Portal, person: Person) -> tuple[float, float]:
    """Each component is linear between the two faces of the person's own cell."""
    fields, row = world.fields, level.ny + 2
    here = _vector_of(level, door, person)
    east, north = person.x * level.per_dx - person.cell_i, person.y * level.per_dy - person.cell_j
    if level.is_slanted:  # their cell may be the one next to them
        east, north = min(max(east, 0.0), 1.0), min(max(north, 0.0), 1.0)
    return unit(
        (1 - east) * fields[here - row, 0] + east * fields[here, 0],
        (1 - north) * fields[here - 1, 1] + north * fields[here, 1],
    )


@kernel
def detour_direction(world: World, level: Level, door: Portal, person: Person) -> tuple[float, float]:
    """Along the person's table of `Clearance.next_nodes`, looking a little way ahead."""
    row, half_x, half_y = 2 * level.ny + 1, 0.5 * level.dx, 0.5 * level.dy
    node = int(person.x / half_x + 0.5) * row + int(person.y / half_y + 0.5)
    if world.detours[person.detour + node] < 0:  # on a wall, perhaps: the middle of the cell never is
        node = (2 * person.cell_i + 1) * row + 2 * person.cell_j + 1
    while world.detours[person.detour + node] >= 0:
        node = world.detours[person.detour + node]
        east, north = node // row * half_x - person.x, node % row * half_y - person.y
        if norm(east, north) > person.radius:
            return unit(east, north)
    return door.nx, door.ny
