"""The sizes on graphs: of motion, of loads and of reactions."""

from planmaker.frozen import frozen


@frozen
class GraphSettings:
    # Axes
    text_gap_mm: float = 0.9  # from a tick or an arrowhead to its text
    least_tick_mm: float = 6.5  # closer ticks would crowd their numbers
    most_ticks: int = 12  # on one side of zero; more numbers would only be clutter
    next_step: float = 1.01  # any factor just over 1 gives the next round step
    tick_overrun: float = 0.3  # in steps: a curve that comes this near to a tick gets it
    axis_foot: complex = 1.5j  # the ordinate axis starts this far below its lowest tick
    caption_aside_mm: float = 1.2  # a caption clears its axis's arrowhead by this
    symbol_lift: complex = 0.6j  # and the abscissa's letter clears its arrowhead by this

    # Charts
    graph_gap_mm: float = 3.5  # between the graphs of one chart
    least_text_mm: float = 110.0  # remarks under a narrow chart are wrapped to this, to stay few lines
    dot_mm: float = 0.6  # the radius of a position's dot: twice as wide as the curve
    roomy_numbers: float = 2.0  # with this many times the least room, numbers are lettered full size
    hodograph_caption_mm: float = 0.8  # a hodograph's captions stand this far inside their axes

    # Loads over a stroke
    downward: float = -0.9  # a diagram that would point further down than this is turned up
    far_shift_mm: float = 200  # a diagram this far from its stroke counts as twice the paper
    tie_gap_mm: float = 0.8  # the gap round a text in the lines from the stroke's ends
    number_sides: float = 1.5  # the two branches hold about this many times the numbers of one
    head_from: float = 0.2  # the arrowhead on a branch stands between these shares of a side
    head_to: float = 0.8  # so that it is clear of the corners
    head_floor_mm: float = 0.1  # so that a sloping side on a position still beats a step
    corner_leniency: float = 1.5  # it may be this much nearer to a corner than to a position


GRAPHS = GraphSettings()
