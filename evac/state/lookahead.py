"""Asking for people's rows before they are needed, in a crowd that outgrows the processor's cache.

Loops over slots visit people in no order that the processor could foresee. Nothing here changes a result.
"""

from evac.compiled.decorators import inline_kernel
from evac.compiled.prefetch import prefetch
from evac.compiled.records import CACHE_LINE
from evac.geometry.sight import cell_of
from evac.geometry.tables import Level
from evac.state.person import CHOICE_LINES, TICK_LINES, Person
from evac.state.world import BATCH, World

_ALWAYS_CACHED = 400  # people
_NEXT, _NEXT_COLUMNS = 12, 2048  # slots
_COLUMN_BYTES = 4
_AT_ONCE = 3  # people; more would fill the processor's queue of requests, and it would wait after all


@inline_kernel
def outgrows_cache(world: World) -> bool:
    return len(world.people) > _ALWAYS_CACHED


@inline_kernel
def person_in(world: World, slot: int, lines: int) -> Person:
    """For a plain loop that needs so many cache lines of each row."""
    if outgrows_cache(world):
        last = len(world.bodies) - 1
        _fetch_lines(world.people[world.bodies[min(slot + _NEXT, last)].person], 0, lines)
        prefetch(world.bodies[min(slot + 3 * _NEXT, last)], 0)
    return world.people[world.bodies[slot].person]


@inline_kernel
def begin_batch(world: World, first: int, end: int) -> None:
    """For a stage of many passes. Its slow parts call `fetch_some`, which works through the next batch."""
    if outgrows_cache(world):
        fetching = world.scratch.fetching[0]
        for slot in range(fetching.next_slot if fetching.end_slot == end else first, end):
            _fetch_slot(world, slot)
        for slot in range(first + _NEXT_COLUMNS, end + _NEXT_COLUMNS, CACHE_LINE // _COLUMN_BYTES):
            prefetch(world.columns.x, _COLUMN_BYTES * slot)
            prefetch(world.columns.y, _COLUMN_BYTES * slot)
        fetching.next_slot, fetching.end_slot = end, min(end + BATCH, len(world.bodies))


@inline_kernel
def fetch_some(world: World) -> None:
    fetching = world.scratch.fetching[0]
    first, end = fetching.next_slot, min(fetching.next_slot + _AT_ONCE, fetching.end_slot)
    for slot in range(first, end):
        _fetch_slot(world, slot)
    fetching.next_slot = end


@inline_kernel
def fetch_for_choice(world: World, person: Person) -> None:
    """What a choice of door would otherwise wait for piece by piece."""
    if outgrows_cache(world):
        _fetch_lines(person, TICK_LINES, CHOICE_LINES)
        prefetch(world.knowledge, person.index * world.knowledge.shape[1] + max(0, person.target))
        prefetch(world.site.zones, person.cell * world.site.zones.itemsize)


@inline_kernel
def fetch_for_new_cell(world: World, level: Level, slot: int) -> None:
    if outgrows_cache(world):
        person = world.people[world.bodies[slot].person]
        i, j = cell_of(level, person.x, person.y)
        prefetch(world.site.cells, level.first_cell + i * level.ny + j)
        prefetch(world.site.surroundings, level.first_cell + i * level.ny + j)
        _fetch_lines(person, TICK_LINES - 1, TICK_LINES + 1)
        prefetch(world.backgrounds[slot], 0)


@inline_kernel
def _fetch_slot(world: World, slot: int) -> None:
    _fetch_lines(world.people[world.bodies[slot].person], 0, TICK_LINES)
    prefetch(world.neighbours, slot * world.neighbours.strides[0])
    prefetch(world.bodies[min(slot + _NEXT_COLUMNS, len(world.bodies) - 1)], 0)


@inline_kernel
def _fetch_lines(person: Person, first: int, end: int) -> None:
    for line in range(first, end):
        prefetch(person, line * CACHE_LINE)
