"""Who is hidden by a wall, with few lines of sight: those in a person's clearing need none.

A clearing is a block of cells without a wall in it. Each cell finds its own when it is first needed.
"""

from evac.compiled.arithmetic import whole
from evac.compiled.decorators import inline_kernel, kernel
from evac.compiled.lanes import Lanes, append, counting_from, load, total
from evac.geometry.sight import is_clear
from evac.geometry.tables import LONGEST_VIEW, Level
from evac.state.person import Person
from evac.state.places import is_in_touch
from evac.state.world import World

Clearing = tuple[float, float, float, float]  # x0, x1, y0, y1

_MOST_CELLS = 127  # in each direction; the four counts are the bytes of one word, so threads may share it
_KNOWN = 1 << 31


@inline_kernel
def clearing_round(world: World, level: Level, person: Person) -> Clearing:
    if world.clearings[person.cell] == 0:
        world.clearings[person.cell] = _find_clearing(
            world, level, whole(person.cell_i), whole(person.cell_j)
        )
    packed, i, j = whole(world.clearings[person.cell]), person.cell_i, person.cell_j
    west, east = packed & _MOST_CELLS, packed >> 8 & _MOST_CELLS
    south, north = packed >> 16 & _MOST_CELLS, packed >> 24 & _MOST_CELLS
    return (
        (i - west) * level.dx,
        (i + east + 1) * level.dx,
        (j - south) * level.dy,
        (j + north + 1) * level.dy,
    )


@kernel
def _find_clearing(world: World, level: Level, i: int, j: int) -> int:
    """Grows each side in turn, by strides that halve whenever none can grow."""
    most = min(_MOST_CELLS, int(LONGEST_VIEW / min(level.dx, level.dy)) + 1)
    sums, i0, i1, j0, j1, stride = world.site.wall_sums, i, i, j, j, (most + 3) // 4
    while stride > 0:
        before = i1 - i0 + j1 - j0
        if i0 - stride >= max(0, i - most) and is_clear(sums, level, i0 - stride, j0, i1, j1):
            i0 -= stride
        if i1 + stride <= min(level.nx - 1, i + most) and is_clear(sums, level, i0, j0, i1 + stride, j1):
            i1 += stride
        if j0 - stride >= max(0, j - most) and is_clear(sums, level, i0, j0 - stride, i1, j1):
            j0 -= stride
        if j1 + stride <= min(level.ny - 1, j + most) and is_clear(sums, level, i0, j0, i1, j1 + stride):
            j1 += stride
        if i1 - i0 + j1 - j0 == before:
            stride //= 2
    return _KNOWN | (i - i0) | (i1 - i) << 8 | (j - j0) << 16 | (j1 - j) << 24


@inline_kernel
def in_touch(
    world: World, level: Level, person: Person, clearing: Clearing, start: int, is_asked: Lanes
) -> Lanes:
    """Of some of the slots from `start` on, those that no wall hides."""
    if level.is_stair:  # in a tall one, most of those beside them are storeys away
        is_asked = is_asked & (abs(load(world.columns.section, start) - person.section) < 1.5)
    x, y, slots = load(world.columns.x, start), load(world.columns.y, start), counting_from(start)
    is_doubtful = is_asked & ~((x > clearing[0]) & (x < clearing[1]) & (y > clearing[2]) & (y < clearing[3]))
    if total(is_doubtful) == 0:
        return is_asked
    doubtful = world.scratch.doubtful
    for k in range(append(doubtful, 0, start, is_doubtful)):
        if not is_in_touch(world, level, person, doubtful[k]):
            is_asked = is_asked & (slots != doubtful[k])
    return is_asked
