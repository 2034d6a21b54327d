"""Where arrows, dimensions and supports go on a mechanism.

Of several places the cheapest is taken. A cost of 1 is one sample point lying on a line, and a reach is the
distance in mm at which a line stops counting; see `OccupiedSpace`.
"""

from planmaker.frozen import frozen


@frozen
class PlacingSettings:
    # Dimensions
    dimension_text_side: complex = -0.3 + 1j  # above the line, or left of an upright one, as in GOST 2.307
    angle_outside_mm: tuple[float, ...] = (9, 12, 15, 18, 21, 24, 27)
    """Radii tried beyond the swing's own arc."""
    angle_inside: tuple[float, ...] = (0.7, 0.55)  # and within it, as shares of its radius
    least_angle_radius_mm: float = 9.0  # a smaller arc would be all arrowheads
    dimension_reach: float = 5.0  # a dimension needs room for its number
    angle_distance_cost: float = 0.05  # for each mm from the swing's own arc
    shortest_extension_mm: float = 4.5  # a nearer dimension line would touch the hinges
    dimension_text: tuple[complex, ...] = (-2.5 + 3j, 2.5 + 3j, -2.5 - 3j, 2.5 - 3j)
    """Where its number may stand."""
    dimension_text_cost: float = 0.6  # low, since the number has two sides to choose from
    dimension_crossing_cost: float = 1.2  # for each line that the dimension line crosses
    extension_cost: float = 0.045  # for each mm of extension line

    # Fixed pivots and guides
    past_block_mm: float = 3  # a support or an arrow is longer where it starts inside a block
    ground_reach: float = 3.0  # hatched ground needs little room, having no text
    rail_probe: float = 1.6  # in half widths of the block: the middle of a rail's hatching
    rail_tilt: float = -0.1  # radians by which “up” is turned, so that an upright rail has an upper side
    rail_above_cost: float = 0.7  # a block should rest on its rail, not hang from it

    # Forces
    over_point_mm: float = 1.2  # an arrow this near to a point passes over it

    # Arcs of ω, ε and couples
    arc_near_cost: float = 2.5  # for an arc's middle on a joint
    other_link_cost: float = 10.0  # for crossing another link, whose arc it could be taken for
    joint_reach: float = 7  # leaves room for the joint's letter
    on_joint_mm: float = 2.5  # an arc nearer than this to a joint's centre touches its mark
    hidden_head_cost: float = 20  # all but forbids it: the head alone shows the sense
    head_on_line_cost: float = 2.5  # for a head that touches a line, where it is lost
    heads_apart_mm: float = 9.0  # nearer heads could swap their labels
    near_head_cost: float = 8.0  # for a head right on another
    past_joint_cost: float = 0.5  # for each mm by which an arc round a centre reaches a joint's own room
    other_link_reach: float = 4.0  # nearer, the arc could be taken for that link's
    on_plate_cost: float = 1.0  # for each sample of an arc or its label that lies in hatching
    arc_reach: float = 3.5  # the height of the arc's label
    arc_under_head: float = 0.8  # the share of the head at which the arc stops, to keep the tip sharp
    short_arc_mm: float = 2.8  # half an arc's length on the shortest link
    arc_growth: float = 0.08  # what that gains for each mm of the link
    least_radius_mm: float = 6.5  # a tighter arc would touch the hinge's half ring and letter
    off_middle_cost: float = 0.05  # for each place further from the link's middle
    unrooted_cost: float = 0.3  # for a bar that does not start at the link's pivot
    on_curve_cost: float = 0.6  # a straight bar shows the turning better than a curved guide
    tube_span: float = 1.7  # an arc across a tube is this much longer, to span both walls
    outside_cost: float = 7.0  # for each step beyond the link's far end, where an arc seems to be no link's
    straight_cost: float = 5.0  # for an arc too short for its radius to look curved, at its shortest
    one_sided_cost: float = 1.5  # for an arc that is mostly on one side of its link
    short_link_mm: float = 20.0  # a shorter crank has little room for an arc and its label
    round_crank_cost: float = 3.5  # for an arc outside such a crank's circle, away from the crank
    below_cost: float = 0.3  # an arc over a circle is seen sooner than one under it
    arcs_apart_mm: float = 5.0  # between two arcs, and their labels
    shared_arc_cost: float = 3.0  # for one arc that stands for both ω and ε
    parted_cost: float = 0.02  # for each mm between them
    off_bar_cost: float = 4.0  # for an arc round a centre, which is larger than one across the bar
    hub_radii_mm: tuple[float, ...] = (6.5, 8.5, 10, 12, 14.5)  # from just clear of a point's letter
    hub_radius_cost: float = 0.27  # for each mm of radius, so that an arc across the link comes first
    best_from_centre_mm: float = 12.0  # an arc there leaves room for the centre's letter
    from_centre_cost: float = 0.04  # for each mm from that
    tight_cost: float = 0.8  # for each mm by which such an arc's radius is less than usual
    furthest_arc_mm: float = 45.0  # no places further from the centre are tried
    least_lever_mm: float = 0.5  # an arrow that points nearer than this to a point shows no sense about it
    misread_cost: float = 100  # forbids an arc that could be read the other way
    near_pivot_cost: float = 2.0  # for the half of a link nearer its pivot, where no centre is marked

    # Arrows beside a driven slider
    slider_aside_cost: float = 0.15  # for each mm from the guide
    slider_ahead_cost: float = 0.05  # for each mm along it
    slider_aside_mm: tuple[float, ...] = (6.5, 9.5, 13.0, 16.5)  # the first just clears a block and its rail
    slider_reach: float = 4.0  # room for the arrow's label


PLACING = PlacingSettings()
