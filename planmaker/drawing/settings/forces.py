"""The sizes of the force analysis's figures. Lengths are in mm of paper."""

from planmaker.frozen import frozen


@frozen
class EquationSettings:
    """A polygon's vector equation, with the rows of directions and numbers under it."""

    sign_mm: float = 5.4  # The column that holds a plus.
    ending_gap_mm: float = 1.8  # Before "= 0".
    underline_gap_mm: float = 0.9  # From the lowest index to the first underline.
    underline_pitch_mm: float = 0.8  # Two underlines stay distinct in print.
    row_gap_mm: float = 2.1  # Under the underlines, and under the directions.
    numbers_gap_mm: float = 1.5  # Between the rows from newtons to millimetres, which have no indices.
    line_gap_mm: float = 3.5  # Between the lines of a long equation.
    beside_mm: float = 9.0  # Between two equations side by side.
    under_mm: float = 4.0  # Between two equations one under the other.
    one_line_mm: float = 110.0  # Holds a dyad's equation in one line, with its numbers lettered small.
    margin_mm: float = 4.0  # To the left of equations that stand beside their polygon.
    clear_mm: float = 2.5  # Under equations, so that no vertex's letter joins their last row.
    results_heights: tuple[float, ...] = (50.0, 34.0)  # Widths of the writing below, in letters' heights.
    narrowest_mm: float = 55.0  # Beside a polygon, where the sheet leaves no more.


@frozen
class PolygonSettings:
    small_mm: float = 2.0  # A shorter force has no room for an arrowhead, and is named under the figure.
    one_line_mm: float = 1.5  # Forces whose ends are this near read as one line.
    beside_mm: float = 3.0  # A label cannot be put between lines that are nearer.
    label_room_mm: float = 16.0  # With so much room on its side, a label is plainly its force's.
    leader_mm: float = 18.0  # A small force whose leader would be longer is named only under the figure.
    most_share: float = 0.75  # Forces that share so much of their length share a label.
    notes_mm: float = 90.0  # The least width to which the lines under the figure are wrapped.
    word_mm: float = 12.0  # About a word of those lines.
    small_sheet_mm: tuple[float, float] = (160.0, 210.0)  # Its diagonal on A4 and A3: at first, and at most;
    large_sheet_mm: tuple[float, float] = (200.0, 300.0)  # and on A2 and A1: one ruler still measures it.
    readable_mm: float = 48.0  # The least diagonal of a polygon is this,
    readable_mm_a_side: float = 4.0  # and this for each force on it
    seen_share: float = 0.03  # that is longer than this share of the diagonal,
    most_counted: int = 12  # up to so many.
    outsizing: float = 1.3  # On A2 and A1, a crank's polygon that is so much larger than any group's
    crank_mm: float = 170.0  # has a scale of its own, at which it is no longer than this.
    needle: float = 0.15  # On A2 and A1, one thinner than this share of its length
    needle_mm: float = 80.0  # is at least so long, so that its long sides stand apart.


@frozen
class KnotSettings:
    """A polygon's corner of short forces, and its enlarged detail. Shares are of the polygon's diagonal."""

    short: float = 0.075  # A force under this share has no room for its label,
    short_split: float = 0.14  # nor has a reaction under this one for those of its two parts.
    least: float = 0.001  # A knot's radius is over this share, or its forces are negligible,
    most: float = 0.12  # and under this, or it is no corner.
    rim: float = 1.35  # The knot's circle is so much wider than its vertices,
    letters_mm: float = 7.0  # and the detail's is wider by this, to hold their letters.
    readable_mm: float = 5.5  # A knot whose forces are all longer needs no detail.
    seen: float = 0.09  # Two of its forces must be over this share of its radius: about 2,5 mm enlarged.
    shortest_mm: float = 14.0  # The detail is no larger than makes the shortest of those about so long,
    usual_zoom: float = 6.0  # unless that would enlarge it much less than this.
    least_zoom: float = 2.0  # A smaller enlargement shows nothing new.
    ring_mm: float = 3.0  # The least radius of the ring on the polygon.
    detail_mm: float = 56.0  # The greatest diameter of the detail,
    large_detail_mm: float = 80.0  # and that on A2 and A1.
    gap_mm: float = 6.0  # From the polygon to it.


@frozen
class GroupSettings:
    """A loaded group's figure, and the writing under it."""

    largest: float = 1.35  # How far the layout may enlarge it: the arrows do not grow with it,
    smallest: float = 0.6  # and shrink it.
    busy: int = 14  # With so many forces and arms, labels need all the room that they can get.
    plain_priority: float = 0.9  # Its claim on spare room, against 1 for a plan;
    busy_priority: float = 1.2  # and that of a busy group,
    busy_leeway: float = 1.3  # which is also shrunk less.
    usual_root: float = 3.1  # About this number squared of forces and arms fill a plan's usual size.
    least_share: float = 0.5  # Of that size, for a crank with two forces;
    largest_share: float = 1.9  # more than this would not fit a sheet.
    off_line_mm: float = 0.01  # A force drawn further than this from its true line gets a broken dimension.
    dyad_mm_a_load: float = 4.5  # Its least diagonal for each force and arm,
    large_group_mm_a_load: float = 8.0  # and that of a class III or IV group, whose arms cross each other.
    shortest_link_mm: float = 18.0  # Its pairs stand at least a force's arrow apart.
    shortest_by_cylinder_mm: float = 60.0  # And a cylinder needs room for its barrel, piston and loads.
    most_readable_mm: float = 190.0  # But it need be no larger than this, which any sheet holds.
    on_own_sheet: float = 1.8  # A turn's forces have an A1 to themselves, and a load has so much more room.
    crank_growth: float = 2.0  # A crank is drawn at most so many times larger than the groups start,
    shortest_crank_mm: float = 18.0  # If it is shorter at their scale, it has a scale of its own,
    enlarged_crank_mm: float = 36.0  # at which it is so long, if the next bound allows;
    largest_crank_mm: float = 110.0  # and no larger than this, with its arms,
    small_crank: float = 0.1  # unless it is under this share of the largest one's size.
    usual_mechanism_mm: float = 150.0  # With the mechanism so large on paper,
    overlaid_mm: float = 2.0  # a link that is nearer than this to another all along lies on it.
    apart_reach_mm: float = 32.0  # So does a row of two arrows, which is this long.
    short_rod: float = 0.34  # A loaded rod that is under this share of its neighbour's size,
    enlarged_rod_mm: float = 45.0  # and shorter than this on paper, is drawn apart.
    shortest_rod_mm: float = 30.0  # One shorter than this is also enlarged to that length,
    caption_gap_mm: float = 2.0  # under a caption.
    second_body_mm: float = 50.0  # What such a link adds to the figure when it is drawn apart.
    arrow_share: float = 0.12  # A force's arrow is this share of the group's size on paper,
    arrow_mm: tuple[float, float] = (15.0, 26.0)  # within these bounds: long enough for a label beside it.
    corner_mm: float = 12.0  # A plate with forces inside it is hatched only so far from its corners,
    corner_pitch_mm: float = 1.3  # and closely, so that it still reads as one solid link.
    shortest_arm_mm: float = 1.0  # A shorter arm is only named under the figure.
    like_arms_mm: float = 1.5  # Arms whose ends are nearer than this share a dimension.
    lead_margin_mm: complex = 32 + 30j  # What arrows and labels add to a lead that is drawn apart.
    shortest_lead_mm: float = 50.0  # Its least diagonal, with its arms.
    apart_gap_mm: float = 8.0  # Between two hinged links that are drawn apart.
    writing_heights: tuple[float, ...] = (44.0, 30.0, 57.0, 72.0)  # Its widths in heights of its letters;
    deep_heights: float = 24.0  # the last only for writing that is still deeper than this.


@frozen
class LeverSettings:
    small_sheet_mm: tuple[float, float] = (180.0, 225.0)  # Its diagonal on A4 and A3: at first, and at most;
    large_sheet_mm: tuple[float, float] = (230.0, 300.0)  # and on A2 and A1.
    priority: float = 0.4  # It only checks the polygons, so they have the first claim on spare room.
    label_back_mm: tuple[float, ...] = (2.0, 4.0, 6.5)  # From an arrow's tip, if its label has no room there.
    dot_mm: float = 0.6  # The radius of a point.
    hinge_margin_mm: float = 0.3  # The pole's letter clears the hinge's outline.
    head_gap_mm: float = 1.8  # A bar along which a force lies is broken for so far ahead of its head.
    readable_mm: float = 60.0  # The least diagonal at which its forces stand apart is this,
    readable_mm_a_force: float = 2.5  # and this for each of them,
    most_counted: int = 24  # up to so many;
    on_large: float = 1.5  # and so many times that on A2 and A1.
    arrow_lengths: tuple[float, ...] = (17.0, 12.0, 22.0, 27.0, 32.0, 37.0, 47.0)  # Forces are not to scale.
    length_cost: float = 0.04  # For each mm that an arrow differs from the first of those.
    head_reach: float = 4.0  # An arrowhead needs this much room, for itself and its label.
    head_apart_mm: float = 8.0  # Between the heads of forces that share a line.
    hidden_head_cost: float = 10.0  # For a head nearer than that to another, or to a point.
    passed_point_cost: float = 4.0  # For an arrow that runs over another point, where it would seem to act.
    fulcrum_spots: tuple[complex, ...] = (  # Points that outline the support, which points along +x.
        3.5, 6 - 4.5j, 6 - 2j, 6, 6 + 2j, 6 + 4.5j, 8 - 4j, 8, 8 + 4j,
    )  # fmt: skip
    fulcrum_clear_mm: float = 1.6  # No line may pass nearer to them.
    writing_mm: tuple[float, ...] = (165.0, 115.0, 210.0)  # The widths of its equation, the best first;
    beside_mm: float = 85.0  # and on A4, where it may stand beside a tall lever.


LEAST_ON_A4, LEAST_ON_A1 = 0.65, 1.6
"""The least sizes above are for A3. On A4 a group and its polygon must still share a sheet; on A1
neither must look lost on the paper."""

LIKED = 1.25  # A polygon or a lever is so much larger than its least, unless that costs a sheet.

KNOT = KnotSettings()
EQUATION, POLYGON, GROUP, LEVER = EquationSettings(), PolygonSettings(), GroupSettings(), LeverSettings()
