"""One person, and the copy of them that others see. SI units; positions are those of the level."""

from enum import IntEnum

from evac.compiled.decorators import inline_kernel
from evac.compiled.records import Bits, Byte, Index, Record, Short, Single


class Status(IntEnum):
    EXPECTED = 0  # a source may still let them in
    ON_FOOT = 1
    IN_PASSAGE = 2
    OUT = 3


class Order(IntEnum):
    FREE = 0  # they choose their own doors
    GO = 1  # to the destination in `Routes.walkers`
    STAND = 2
    APPROACH = 3  # straight to their walker's aim, which must be in sight, and stand there


# Bits of what a person knows about a portal, and of which of a door's points are in sight.
KNOWN, TOO_NARROW, CUT_OFF = 1, 2, 4
SEES_POINT, SEES_MIDDLE = 1, 2


class Person(Record, fills_lines=True):
    """Only its own person's kernels write a row.

    The fields are in the order of how often they are used, so that a large crowd needs few cache lines.
    Lanes read a row in blocks of 16 bytes, so what is used together also lies together.
    """

    # What a stride needs: STRIDE_LINES
    x: float
    y: float
    last_x: float  # before the latest step
    last_y: float
    vx: Single
    vy: Single
    angle: Single  # of the chest, from +x
    spin: Single
    ax: Single  # the accelerations at the end of the latest step
    ay: Single
    turning: Single
    progress_made: Single  # m along the preferred direction

    ux: Single  # the walking direction, or zero
    uy: Single
    radius: Single
    shoulder: Single  # radius
    way_x: Single  # the preferred direction, before sidestepping
    way_y: Single
    listed_x: Single  # where they were when neighbours were last listed
    listed_y: Single
    cell_i: Index
    cell_j: Index
    slope: Index  # the incline, landing or flight underfoot; -1 for none
    target: Index  # a portal, or -1
    level: Index
    cell: Index
    cell_bits: Byte  # of `Site.cells`
    is_near_wall: bool  # else none is within `Level.wall_reach`
    open_view: Byte  # the VIEW_STEPs within which no wall hides anybody
    status: Byte
    has_started: bool
    is_wheeled: bool  # in a vehicle or holding one, and so not moved by the model
    is_down: bool
    has_fallen: bool

    # What the rest of every tick needs: TICK_LINES
    force_x: Single  # these three are sums in the making
    force_y: Single
    torque: Single
    load: Single  # the sum of the sizes of all normal forces
    rigidity: Single  # how fast those grow with displacement, N/m
    contact_x: Single
    contact_y: Single
    inertia: Single
    goal_angle: Single
    goal_vx: Single
    goal_vy: Single
    mass: Single
    relaxation_rate: Single  # 1/s
    rotation_rate: Single
    speed: Single  # unimpeded, as nerves make it now
    smoke_factor: Single  # the share of their speed that smoke, and any SpeedChange, leaves them

    noise_x: Single
    noise_y: Single
    noise_spin: Single
    noise_key: Index  # of their sequence of random fractions
    squeezing: Single  # 0 to 1, in counterflow
    urge: Single  # 0 to 1; grows while they are stuck
    social_strength: Single
    social_range: Single
    anisotropy: Single
    touches_fallen: bool
    awaits_group: bool
    order: Byte
    aim_view: Byte  # SEES_* on the movement grid while walking straight at the target, else 0
    # Each counts down in units of its event's mean interval; the event is due at zero.
    steering_timer: Single
    choice_timer: Single
    detection_time: float
    reaction_time: float

    fall_time: float
    stream: Bits  # the state of this person's random numbers
    nervous_speed: Single  # 0 if nerves do not matter
    aim_sides: Byte  # SEES_* for the points towards the right post, and shifted by two for the left
    sees_target: bool
    has_chosen_here: bool  # on this level
    agent_type: Byte
    sample: Index  # the point whose air they breathe
    cutoff: Single  # the gap beyond which the original ignores others
    torso: Single  # radius
    relaxation_time: Single
    rotation_time: Single
    stagnation: Single  # s
    gives_way_until: Single
    followed: Index  # the door they are walking to: the target, else the default one, or -1
    detour_door: Index  # the door to which they take a detour, or -1
    group: Index  # -1 for none

    index: Index  # of this row
    section: Index  # of a staircase

    # Contact and harm
    stiffness: Single
    friction: Single
    constant_friction: Single
    dose_limit: Single
    heat_limit: Single
    fall_force: Single
    dose: float
    heat_dose: float
    dose_start_time: float

    # Finding the way
    has_door_list: bool
    was_blocked: bool  # at the end of a corridor
    came_from: Index  # the portal they arrived by, or -1
    default_door: Index
    suggested_door: Index  # by the neighbours of a follower
    far_cue: Index  # the door that they last saw somebody making for
    goal_section: Index  # on a staircase
    detour: int  # where its table starts in `World.detours`

    factor_up: Single  # these three override an incline's if positive
    factor_down: Single
    factor_across: Single
    calm_speed: Single
    speed_gain: Single  # the factor of the SpeedChanges where they are, less one
    calm_time: float  # the integral of actual over desired speed
    walked_time: float

    passage: Index  # the one they are in, or left the building from; else -1
    next_rider: Index  # who entered the same passage before them
    progress: float  # through the passage, 0 to 1

    # For the outcome
    number: Index  # their row of it
    origin: Index
    person_type: Index
    exit: Index
    first_level: Index  # where they were at the start, or came in
    first_slope: Index
    first_x: float
    first_y: float
    entry_time: float
    start_time: float
    down_time: float
    down_dose: float
    exit_time: float


STRIDE_LINES, TICK_LINES, CHOICE_LINES = 2, 5, 7  # cache lines at the start of a Person


class Body(Record, fills_lines=True):
    """What others read, frozen while they do. Bodies are sorted by place; an index of one is a slot."""

    x: Single
    y: Single
    radius: Single
    torso: Single
    shoulder_x: Single  # from the centre to the right shoulder's
    shoulder_y: Single
    shoulder: Single
    is_down: bool
    is_gone: bool  # left the level since the bodies were sorted
    neighbour_count: Short
    vx: Single
    vy: Single
    ux: Single
    uy: Single
    person: Index
    spin: Single
    has_fallen: bool
    has_started: bool
    is_dozing: bool  # they wait in peace, and take one long step for each listing
    starts_soon: bool  # so whoever they block is not stuck for good
    target: Short
    section: Short


class Background(Record):
    """What others read more rarely, kept apart so that a Body is one cache line."""

    cell_i: Index
    cell_j: Index
    stiffness: Single
    reaction_time: Single
    stagnation: Single
    gives_way_until: Single
    way_x: Single
    way_y: Single


class Group(Record):
    first: int  # members are consecutive people
    end: int
    x: float  # of the members who are with the leader
    y: float
    leader: int
    target: int
    is_gathered: bool


FAR_AWAY = 1e6  # m, where the bodies of those who have left are put


@inline_kernel
def note_first_place(person: Person) -> None:
    person.first_x, person.first_y, person.first_level, person.first_slope = (
        person.x,
        person.y,
        person.level,
        person.slope,
    )


@inline_kernel
def is_walking(person: Person) -> bool:
    return person.ux != 0 or person.uy != 0
