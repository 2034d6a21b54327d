"""Where labels go. The costs are in mm of a leader's length."""

from planmaker.frozen import frozen


@frozen
class LabelSettings:
    # What a label hides
    crossing_cost: float = 7.0  # a leader goes this much further rather than cross a line
    hatching_cost: float = 7.0  # breaking hatching is as bad as crossing a line
    faint_cost: float = 1.2  # for each thin line of another position that must be broken
    point_hiding_share: float = 0.3  # a point's label minds hiding less than a leader, having fewer places
    line_hiding_share: float = 0.2  # and a line's label less still
    spare_mm: float = 0.2  # added to the clearance, so that a candidate is not on its very limit

    # Beside a point
    centre_cost: float = 0.08  # for each mm to the label's centre, so that a long one stands above or below
    point_search_mm: float = 5.5  # ink further off cannot touch any candidate
    point_outward_gain: float = 0.8  # the outside of a figure is usually the emptier side
    upward_gain: complex = 0.1j  # of two equal places the upper reads better
    room_gain: float = 0.9  # for each mm of room round the label
    ample_room_mm: float = 1.4  # more room than this looks no better
    behind_line_cost: float = 2.5  # for each line between a label and its point
    point_rival_cost: float = 0.8  # for each mm by which another point is too nearly as close
    point_lead_mm: float = 3  # with this lead over other points a label is plainly its own point's
    lead_growth: float = 0.25  # a label that stands further off needs a greater lead

    # Beside a line
    overlap_share: float = 0.3  # lines that overlap by this share of a length could be mixed up
    head_share: float = 0.55  # the part of an overlapped vector, from its tip, that may bear its label
    least_stretch: float = 0.8  # of the shortest line; the candidates span only so much of a stretch
    most_slide: float = 0.7  # of the way from a label's middle to its corner, beside a sloping line
    line_outward_gain: float = 0.3  # weaker than a point's: the place along the line matters more
    line_search_mm: complex = 4 + 4j  # ink further off cannot touch any candidate
    off_place_cost: float = 4  # for a whole length away from the wanted place
    aside_cost: float = 1.5  # for each mm away from the line
    line_rival_cost: float = 0.9  # for each mm by which another line is too nearly as close
    line_lead_mm: float = 4  # with this lead over other lines a label is plainly its own line's
    tight_cost: float = 3  # for each mm by which other ink is nearer than the label's own line
    stacking_slack: complex = 0.6j  # of a label's height: texts confuse less above each other than in a row
    text_near_cost: float = 0.35  # for each mm too near another text
    text_apart_mm: float = 4.5  # texts this far apart never read as one

    # On a leader
    later_anchor_cost: float = 0.3  # anchors are offered best first
    on_head_mm: float = 1.5  # from the tip: a wholly overlapped vector is pointed at by its arrowhead
    shared_start_cost: float = 9  # for each mm too near other ink where a leader starts
    anchor_room_mm: float = 1.7  # with this room an anchor is plainly on its own line
    off_middle_cost: float = 3  # for a whole length away from the line's middle
    least_anchor_room_mm: float = 0.8  # with less, an anchor seems to be on two lines
    shelf_search_mm: float = 3.6  # the shelf's overhangs, and the most room that is rewarded
    shelf_room_gain: float = 1.5  # for each mm of room round the shelf, up to two
    graze_cost: float = 12  # for each mm too near a named point, which the leader would seem to name
    graze_mm: float = 1.2  # a leader that passes this far from a point plainly misses it
    hug_mm: float = 1.3  # a leader nearer than this to a line seems to be part of it
    hug_probe_mm: float = 2.5  # how far along the leader that is measured
    column_gap_mm: float = 2.5  # between the labels of a column outside the figure, for their shelves
    line_start_mm: float = 0.3  # a leader is clear of its own line after this
    mark_start_mm: float = 0.7  # and of its own dot or arrowhead after this

    # Arrows and hatching on a sketch
    head_room: float = 0.8  # the share of a short vector that its head may take, so that a shaft shows
    shaft_cut: float = 0.9  # of the head: a thick shaft stops there, or it would blunt the tip
    hatch_spare_mm: float = 0.15  # hatching stops this much further from text, for its pen's width
    arc_sag_mm: float = 0.15  # how far the chords that stand for an arc may lie from it

    # The letters of points and the numbers of links
    mark_pen_mm: float = 0.3  # half the main line's width, round a point's mark
    long_bar_share: float = 0.55  # a link is numbered only on bars this long beside its longest
    block_margin: float = 0.2  # of the way to a block's centre: an anchor so near its edge is the block's
    start_search_mm: float = 10  # ink further off has no bearing on where a leader starts


LABELS = LabelSettings()
