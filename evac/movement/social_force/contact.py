"""Bodies that touch: elastic force, damping and friction, circle by circle."""

from evac.compiled.arithmetic import double, norm
from evac.compiled.decorators import inline_kernel, kernel
from evac.state.person import Body, Person
from evac.state.world import World

_LONGEST_LEVER = 0.3  # m, about the farthest from the centre that friction acts


@inline_kernel
def circle_of(body: Body, side: int) -> tuple[float, float, float]:
    """The offset and radius of the left shoulder (-1), the torso (0) or the right shoulder (+1)."""
    return (
        double(side * body.shoulder_x),
        double(side * body.shoulder_y),
        double(body.shoulder if side else body.torso),
    )


@kernel
def grip(world: World, person: Person, overlap: float, moving_bodies: int) -> float:
    """Friction per unit of slip, kg/s; at most what stops the slip in one tick, so it never reverses it."""
    is_proportional = world.settings[0].forces.friction_grows_with_overlap
    friction = person.friction * overlap if is_proportional else person.constant_friction
    mobility = moving_bodies * (1 / person.mass + _LONGEST_LEVER**2 / person.inertia)
    return min(friction, 1 / (mobility * world.time[0].tick_length))


@inline_kernel
def add_contact(person: Person, x: float, y: float, lever_x: float, lever_y: float) -> None:
    person.force_x += x
    person.force_y += y
    person.contact_x += x
    person.contact_y += y
    person.torque += lever_x * y - lever_y * x


@kernel
def add_body_contacts(world: World, slot: int, person: Person) -> None:
    me = world.bodies[slot]
    for k in range(me.neighbour_count):
        other = world.bodies[world.neighbours[slot, k]]
        if (other.x - me.x) ** 2 + (other.y - me.y) ** 2 < (me.radius + other.radius) ** 2:
            theirs = world.backgrounds[world.neighbours[slot, k]].stiffness
            stiffness = 2 * person.stiffness * theirs / max(person.stiffness + theirs, 1e-9)
            for my_side in range(-1, 2):
                for their_side in range(-1, 2):
                    _touch_circles(world, person, me, my_side, other, their_side, stiffness)


@inline_kernel
def _touch_circles(
    world: World, person: Person, me: Body, my_side: int, other: Body, their_side: int, stiffness: float
) -> None:
    my_x, my_y, my_radius = circle_of(me, my_side)
    their_x, their_y, their_radius = circle_of(other, their_side)
    east, north = my_x - their_x + (me.x - other.x), my_y - their_y + (me.y - other.y)
    if east * east + north * north >= (my_radius + their_radius) ** 2:
        return
    distance = max(norm(east, north), 1e-9)
    overlap, nx, ny = my_radius + their_radius - distance, east / distance, north / distance
    if other.is_down:  # a crowd passes over them
        person.touches_fallen |= other.has_fallen and overlap >= world.settings[0].falling.trip_overlap
        return

    wx = me.vx - me.spin * my_y - (other.vx - other.spin * their_y)
    wy = me.vy + me.spin * my_x - (other.vy + other.spin * their_x)
    # The original's damping multiplies by component instead of projecting. Flows rest on that, so it stays.
    damping = world.settings[0].forces.damping
    add_contact(
        person,
        (stiffness * overlap - damping * wx) * nx,
        (stiffness * overlap - damping * wy) * ny,
        my_x,
        my_y,
    )
    person.load += stiffness * overlap
    person.rigidity += stiffness

    if world.time[0].tick >= 0:  # bodies settle without friction
        drag = grip(world, person, overlap, 2) * (wy * nx - wx * ny)
        share = my_radius / their_radius  # the original's lever, which overshoots the point of contact
        add_contact(person, drag * ny, -drag * nx, my_x - share * east, my_y - share * north)
