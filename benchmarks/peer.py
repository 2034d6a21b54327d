"""The six-bar in pylinkage. Run as a script, it saves one picture: `python peer.py FILE.png`."""

import math
import sys

ANGLE = math.radians(140.899)
OMEGA = -140 * math.pi / 30


def six_bar(steps: int):
    """The joints B, C, E and F; planmaker's sweep also gives the two centres of mass, and ω and ε."""
    from pylinkage.actuators import Crank
    from pylinkage.components import Ground
    from pylinkage.dyads import FixedDyad, RRPDyad, RRRDyad
    from pylinkage.simulation import Linkage

    a, d = Ground(0, 0, name="A"), Ground(0.19, 0, name="D")
    crank = Crank(a, 0.1, -math.tau / steps, ANGLE, name="B")
    c = RRRDyad(crank.output, d, 0.2, 0.14, 0.115, 0.118, name="C")
    e = FixedDyad(d, c, 0.1, 0.0, name="E")
    f = RRPDyad(e, a, d, 0.15, 0.26, 0.0, name="F")
    linkage = Linkage([a, d, crank, c, e, f])
    linkage.set_input_velocity(crank, OMEGA)
    return linkage


def save_picture(path: str) -> None:
    # One picture has no use for numba, and importing it would only slow the peer down.
    sys.modules["numba"] = None
    import matplotlib

    matplotlib.use("Agg")
    from matplotlib import pyplot
    from pylinkage.visualizer import plot_static_linkage

    linkage = six_bar(72)
    figure, axes = pyplot.subplots()
    plot_static_linkage(linkage, axes, list(linkage.step()))
    figure.savefig(path)


if __name__ == "__main__":
    save_picture(sys.argv[1])
