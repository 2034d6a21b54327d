"""How large figures are drawn, and the spacing of what is written round them.

A size is in units of `PanelMaker.usual` unless its name says mm. For a priority see `ScaleRule`.
"""

from planmaker.frozen import frozen


@frozen
class PanelSettings:
    # The usual size, and a figure's place
    widest_text_mm: float = 178.0  # the free width of A4; longer lines are hard to read
    usual_growth: float = 0.2
    """The power of a sheet's area: a larger sheet holds more figures, not only larger."""
    least_size: float = 0.55  # a figure is not squeezed below this share of its size to save a sheet
    flattest: float = 0.65  # a figure's place follows its shape, from this much lower than square
    tallest: float = 1.5  # to this much taller
    place_width: float = 1.4  # the place for a figure of size 1; sheets are wider than high
    place_height: float = 1.3  # its height
    start_margin: float = 1.12  # a standard scale may overfill the place a little rather than fall far short

    # What labels and arrows add to a figure's extent, in mm: about the upper quartile over the samples
    mechanism_margin: complex = 24 + 14j
    positions_margin: complex = 22 + 28j  # with the rule by which its hinges are numbered
    group_margin: complex = 42 + 34j
    polygon_margin: complex = 16 + 20j
    lever_margin: complex = 50 + 48j
    chart_margin: complex = 17 + 22j  # its ticks, and the abscissa with what is written under it
    graph_margin: complex = 15j  # and for each graph, its caption and numbers

    # Headings
    narrow_heading_mm: float = 80.0  # a heading may be this wide over a smaller figure, on A4
    heading_mm: float = 108.0  # and on other sheets
    factor_gap_mm: float = 1.5  # from a heading to its scale factor
    above_gap_mm: float = 3.5  # from equations down to their figure
    heading_gap_mm: float = 2.5  # from the heading to what it heads
    below_gap_mm: float = 4.0  # from a figure to the remarks under it
    caption_gap_mm: float = 3.0  # from a caption to its sketch
    long_table_mm: float = 120.0  # tables may always run this deep in one panel

    # The mechanism
    positions_size: float = 1.15  # superposed positions need more room than one
    most_enlarged: float = 2.4  # the chief figures may grow to this many times their size
    positions_least: float = 0.75  # and these shrink only so far, for their numbers
    positions_priority: float = 2.0  # it is the most crowded figure
    mechanism_most: float = 2.1  # one position gains less from room
    mechanism_least: float = 0.66  # and bears more squeezing
    mechanism_margins_mm: complex = 20 + 40j  # kept for its labels and its heading
    writing_column_mm: float = 68.0  # the lengths written at its side: two short ones to a line
    cramped: float = 1.7  # this many times smaller than its labels need, a long chain loses its arcs
    too_cramped: float = 2.6  # and this many times smaller, its letters too
    repeated_priority: float = 0.7  # a turn's analysed position repeats the figure of the positions
    usual_links: float = 3.2  # a mechanism's area grows with its links, from size 1 at about a four-bar's
    largest_mechanism: float = 1.7  # or a long chain would take the whole sheet
    point_vectors_mm: complex = 50 + 50j
    """The room for the longest vector at a point, so that the links still show."""

    # The structural figure
    structure_priority: float = 0.4  # nothing is measured on it
    structure_fill: float = 0.9  # the share of a row that its groups take, without gaps

    # Velocity and acceleration plans
    plan_priority: float = 1.4  # they are measured, so they are enlarged before the rest

    # Force polygons
    polygon_priority: float = 0.6  # the schemes of the groups are more crowded

    # Diagrams
    hodograph_size: float = 1.4  # larger than a plan, for its scales and numbers
    chart_most: float = 2.1  # a chart may grow to just over twice its usual length
    chart_least: float = 1.3  # and shrink by one small step of the series of scales
    chart_priority: float = 0.8  # a chart is readable at its usual size
    chart_base_height: float = 0.15  # a chart's height, in lengths of its abscissa, is this
    graph_height: float = 0.22  # and this for each graph
    chart_stretches: tuple[float, ...] = (1.45, 2.0, 2.8, 0.72)  # its other heights, to suit its place
    chart_lowest: float = 0.5  # and where room is short
    load_beside_height: float = 0.55  # a load's diagram beside the mechanism should not outweigh it
    load_beside_large: float = 0.7  # on A2 and A1, where an engine's low strokes must still show
    load_beside_adds: float = 0.7  # the share of its height by which it enlarges the figure
    load_height: float = 0.6  # one that stands alone
    load_length: float = 1.5  # and its length
    point_vector_label_at: float = 0.85  # a vector at a point is labelled near its tip, away from the links


PANELS = PanelSettings()
