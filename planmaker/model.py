"""A mechanism as the user described it: frozen, in SI units, with angles in radians."""

from collections.abc import Mapping
from dataclasses import field
from typing import Literal

from planmaker.frozen import frozen
from planmaker.wording import Fault, Language, Message

FRAME = 0

Format = Literal["A4", "A3", "A2", "A1"]
Units = Literal["m", "cm", "mm", "in"]
WheelShape = Literal["disc", "rim"]
Side = Literal["above", "below", "left", "right"]
SIDES: Mapping[Side, complex] = {"above": 1j, "below": -1j, "left": -1, "right": 1}


@frozen(guarded=True)
class Slide:
    """A sliding pair: the owner's `point` stays on a guide that is fixed in link `on`."""

    point: str
    on: int
    origin: complex
    """In the axes of link `on`: where s = 0 on a straight guide (offset included), or a circle's centre."""
    direction: complex = 1 + 0j
    """The direction of a straight guide, as a unit vector in the axes of link `on`."""
    radius: float | None = None
    """The radius of a circular guide. There s = radius × the angle from the axis of link `on`."""
    tilt: float = 0.0
    anchors: tuple[str, ...] = ()
    """The points of link `on` that locate the guide: `through`, the two of `along`, or `around`."""
    offset: float = 0.0
    supports: tuple[str, ...] = ()
    """The frame's two points at which a long ram is carried, if the file names them."""


@frozen(guarded=True)
class StatedMass:
    """A mass as the file gives it: in kg or as a weight in N, whole or for a metre of the link."""

    value: float
    weight: bool = False
    per_metre: bool = False


@frozen(guarded=True)
class MassData:
    """What a link's mass, centre and inertia were worked out from."""

    stated: StatedMass
    mass: float
    inertia: float
    centre: str | None
    """These three are of the link alone, without the added mass."""
    rod: bool = False
    gyration: float | None = None
    added: StatedMass | None = None
    """A point mass at `added_at`."""
    added_mass: float = 0.0
    added_at: str = ""


@frozen(guarded=True)
class Link:
    number: int
    points: Mapping[str, complex]
    """In the link's own axes, in the order of definition. The frame's axes are the world's."""
    mass: float = 0.0
    inertia: float = 0.0
    centre: str | None = None
    slide: Slide | None = None
    lengths: tuple[tuple[str, str], ...] = ()
    """The pairs of points whose distance the file states."""
    bases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each further point, the one or two points from which the file lays it off."""
    mass_data: MassData | None = None
    """None if the file gives the mass and the inertia outright."""


@frozen(guarded=True)
class Given:
    """What is known of one name of `[given]`."""

    value: float
    """The number that formulas use, in the usual unit of its measure: 1500 for `1,5 кН`."""
    formula: str = ""
    """The number or the arithmetic as it was typed, without the unit."""
    unit: str = ""
    """As it was typed after the formula."""
    comment: str = ""
    """The comment at the end of its line."""
    measure: str | None = None
    """`length`, `angle`, `rpm`, …; None if nothing tells it."""
    size: float = 1.0
    """The size in SI of the unit that `value` is in."""


@frozen(guarded=True)
class Extreme:
    """The position in which a point lies furthest to one side."""

    point: str
    side: Side


@frozen(guarded=True)
class Drive:
    """One degree of freedom: a link's angle from +x, or its travel along its guide."""

    link: int
    slides: bool
    position: float
    rate: float
    acceleration: float = 0.0
    rpm: float | None = None
    """The speed as it was given, if in rev/min."""
    law: str | None = None
    """The law of time as it was written; the three numbers above already include it."""
    limits: tuple[float, float] | None = None
    """The least and the greatest travel of a cylinder."""
    angle_from: Extreme | None = None
    turned: float | None = None
    """The angle that the crank has turned from `angle_from`. `position` is found from it."""


Rows = tuple[tuple[float, float], ...]


@frozen(guarded=True)
class Profile:
    """A value tabulated over the stroke or the crank's angle, straight between the rows.

    Over the `stroke`, x is its share from 0 to 1, measured from where the working stroke begins, and over
    the `travel` it is the distance from there; `back` is the idle stroke's own table, if it has one, with
    x measured from the same end. Over the `angle`, x is the first drive's angle from +x, and over `turned`
    it is how far that drive has turned from the first position. Rows are sorted by x, and two rows with
    one x make a step.
    """

    over: Literal["stroke", "travel", "angle", "turned"]
    rows: Rows
    back: Rows | None = None
    second_turn: tuple[Rows, Rows] | None = None
    """The third and the fourth stroke of a four-stroke cycle, whose first two are `rows` and `back`."""
    first_stroke: int | None = None
    """Which of the four, from 1, is under way in the first position; None if the first to begin is `rows`."""
    times: float | None = None
    """The value of which the file gives the rows as shares. The rows here are already multiplied by it."""
    table: str = ""
    """The name of the `[[table]]` that the rows come from."""

    @property
    def by_stroke(self) -> bool:
        return self.over in ("stroke", "travel")

    @property
    def strokes(self) -> tuple[Rows, ...]:
        """The rows of each stroke of the cycle, in order: two, or four."""
        return (self.rows, self.back or self.rows, *(self.second_turn or ()))


@frozen(guarded=True)
class Load:
    link: int
    name: str = ""
    at: str | None = None
    force: float | Profile | None = None
    """In newtons; or, where there is a `bore`, the pressure in pascals."""
    direction: float | None = None
    """The force's angle from +x; None if it acts against the motion of the point `at`."""
    moment: float | Profile | None = None
    bore: float | None = None
    only: Literal["working", "idle"] | None = None
    working_from: Side | None = None
    """The extreme position from which this load's working stroke begins."""
    turning: bool = False
    """The force turns with its link, and `direction` is measured from that link's axis."""
    opposes: int | None = None
    """For the push of a fluid on a moving cylinder, the index of the load that is its push on the piston."""

    @property
    def tables(self) -> list[Profile]:
        return [size for size in (self.force, self.moment) if isinstance(size, Profile)]


@frozen(guarded=True)
class Condition:
    """What the motion of one link must do: a slider's travel along its guide, or a turning link's angle."""

    link: int
    point: str | None = None
    """The point whose travel is meant, if the link slides on a fixed straight guide."""
    stroke: float | None = None
    swing: float | None = None
    extremes: tuple[float, float] | None = None
    ratio: float | None = None
    """K: the crank's angle on the slower stroke over that on the faster."""
    passes: tuple[tuple[float, float], ...] = ()
    """Pairs of the first drive's position and this link's."""
    pressure_angle: float | None = None


@frozen(guarded=True)
class Balancing:
    """Asks for the first drive's balancing load as a force at a point, instead of a moment."""

    at: str
    direction: float | None = None
    """The force's angle from +x; None if it is perpendicular to the line from the crank's pivot."""


@frozen(guarded=True)
class Positions:
    count: int
    start: float | Extreme | None = None
    first: int = 0
    analyse: tuple[int, ...] | Literal["all"] | None = None
    other_extreme: bool = False
    """Adds the far end of the stroke as an extra position."""
    output: str | None = None
    """The point whose stroke is reported."""
    extra: tuple[float | Literal["fastest", "fastest working"], ...] = ()
    """Further positions: the first drive's, or where the output is fastest."""
    analyse_extra: bool = False
    velocities: tuple[int, ...] | Literal["all"] | None = None
    """The positions whose velocity plans are on the sheets; by default all."""


@frozen(guarded=True)
class Diagram:
    """A graph over the turn. `of` is a point, a link, or for a hodograph the links (by, on) of a pair."""

    show: str
    """One of the words that templates/keys.toml declares for this key."""
    of: str | int | tuple[int, int] | None = None
    method: Literal["exact", "chords"] = "exact"
    """How the rates of a motion are found: computed, or by graphical differentiation."""
    intervals: int | None = None
    """For chords, the number of equal parts of the cycle, if it is not to follow from the positions."""


@frozen(guarded=True)
class Motor:
    rpm: float
    inertia: float


@frozen(guarded=True)
class FlywheelDesign:
    shape: WheelShape = "rim"
    """The one that is sketched; both are sized."""
    rpm: float | None = None
    """The speed of its shaft; None if it is on the crank."""
    density: float = 7800.0
    width: float = 0.2
    """As a share of the outer diameter; so too the rim's `inner` diameter."""
    inner: float = 0.8


@frozen(guarded=True)
class Dynamics:
    """Asks for the flywheel. The first drive's speed is then the mean of its greatest and its least."""

    delta: float
    inertia: float = 0.0
    """Constant inertia that is in no link, reduced to the crank."""
    motor: Motor | None = None
    method: Literal["wittenbauer", "mertsalov"] = "wittenbauer"
    true_speed: bool = False
    flywheel: FlywheelDesign = FlywheelDesign()


@frozen(guarded=True)
class Scales:
    """SI units per mm of paper."""

    length: float | None = None
    velocity: float | None = None
    acceleration: float | None = None
    force: float | None = None


@frozen(guarded=True)
class SheetOptions:
    format: Format | None = None
    language: Language | None = None
    designation: str = ""
    student: str = ""
    supervisor: str = ""
    group: str = ""
    organisation: str = ""
    font: str | None = None
    """The path of a TrueType file, resolved against the mechanism file's folder."""
    template: str | None = None
    """The path of the user's own paper template, resolved in the same way."""
    extras: tuple[str, ...] = ()
    """Further figures: vectors drawn at the mechanism's points, and Zhukovsky's lever."""
    variant: str = ""
    city: str = ""
    year: str = ""
    note_frame: bool = True
    """Whether the note's pages have frames and title blocks."""
    contents: tuple[tuple[str, ...], ...] = ()
    """For each sheet, the names of its figures in order. If empty, the program composes the sheets."""
    assignment: str = ""
    work: Literal["coursework", "project"] = "coursework"


@frozen(guarded=True)
class Notation:
    """A department's letters. In each, what follows an underscore is the index."""

    velocity_pole: str = "p_v"
    acceleration_pole: str = "p_a"
    velocity: str = "V"
    tangential: str = "τ"
    reaction: str = "R"
    reaction_order: Literal["by-on", "on-by"] = "by-on"
    inertia_force: str = "F_i"
    inertia_moment: str = "M_i"
    scale: str = "μ"
    frame: Literal["0", "last"] = "0"


@frozen(guarded=True)
class KeyFormula:
    """A key whose value is worked out from names of `[given]` or `[find]`."""

    formula: str
    measure: str
    value: float
    """In SI."""
    name: str | None
    """The name that the formula consists of, if it is no more than that."""


@frozen(guarded=True)
class Source:
    """Where a mechanism came from, so that a later stage can point at a line."""

    file: str = ""
    lines: Mapping[str, int] = field(default_factory=dict)
    """By dotted key: `link.2`, `link.2.AB`, `drive.0.angle`, `assembly.C`."""
    notices: tuple[Fault, ...] = ()
    inputs: tuple[str, ...] = ()
    """The paths of the files that were read, which no output may replace."""
    formulas: Mapping[str, KeyFormula] = field(default_factory=dict)
    """By dotted key."""

    def fault(self, place: str, message: Message) -> Fault:
        """A fault at a key, or at the nearest table around it that the file has."""
        key = place
        while key and key not in self.lines:
            key = key.rpartition(".")[0]
        return Fault(message, self.file, self.lines.get(key), place)


@frozen(guarded=True)
class Mechanism:
    links: Mapping[int, Link]
    """By number, ascending, with the frame as link 0."""
    drives: tuple[Drive, ...]
    loads: tuple[Load, ...] = ()
    assembly: Mapping[str, Side | complex] = field(default_factory=dict)
    gravity: float = 9.81
    time: float = 0.0
    title: str = ""
    purpose: str = ""
    """What the machine is for, in the user's sentences."""
    sources: tuple[str, ...] = ()
    """The user's own entries for the note's list of references."""
    name: str = "mechanism"
    """The stem of the output files' names."""
    units: Units = "m"
    """The unit of the file's lengths, for messages and for lines that are offered to the user."""
    given_names: Mapping[str, Given] = field(default_factory=dict)
    """In the order of the file."""
    found: Mapping[str, Given] = field(default_factory=dict)
    """The names of `[find]`, at the values that meet the `conditions`. Every dimension already has them."""
    conditions: tuple[Condition, ...] = ()
    varied: "Mechanism | None" = field(default=None, compare=False, repr=False)
    """The moving parts with every unknown a little off its value. What is the same in both was given."""
    scales: Scales = Scales()
    positions: Positions | None = None
    diagrams: tuple[Diagram, ...] = ()
    balancing: Balancing | None = None
    dynamics: Dynamics | None = None
    sheet: SheetOptions = SheetOptions()
    notation: Notation = Notation()
    source: Source = field(default_factory=Source, compare=False)

    @property
    def given(self) -> dict[str, float]:
        """The value of each name of `[given]`."""
        return {name: given.value for name, given in self.given_names.items()}

    @property
    def loaded(self) -> bool:
        """Whether there is anything for a force analysis to balance."""
        return bool(self.loads) or any(link.mass or link.inertia for link in self.links.values())


METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
