"""STEM.gif: the mechanism and its plans through a cycle."""

from io import BytesIO

from PIL import Image

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.plans.animation_frames import animation
from planmaker.jobs.sheets_job import Job
from planmaker.output.pens import MM_PER_INCH
from planmaker.output.png import figure_image
from planmaker.plans.solution import Progress, Solution, share
from planmaker.wording import Language

_PIXELS_PER_MM = 4.0
_WIDEST_PIXELS = 1500
_GREYS = 8
_CYCLE_MS = 4000
_SHORTEST_FRAME_MS = 20
"""Browsers slow a shorter frame down to a tenth of a second."""


def animation_job(
    solution: Solution, language: Language, frames: int, progress: Progress | None = None
) -> Job:
    """The GIF of one cycle in so many frames."""
    mechanism = solution.mechanism
    movie = animation(Style(mechanism, language), solution, frames, share(progress, 0, 50))
    dpi = MM_PER_INCH * min(_PIXELS_PER_MM, _WIDEST_PIXELS / movie.box.width)
    pictures, painted = [], share(progress, 50, 100)
    for done, frame in enumerate(movie.frames, 1):
        image = figure_image((*movie.still.marks, *frame.marks), movie.box, dpi, mechanism.sheet.font)
        pictures.append(_few_greys(image))
        if painted:
            painted(done, len(movie.frames))
    stream, pause = BytesIO(), max(_SHORTEST_FRAME_MS, round(_CYCLE_MS / frames, -1))
    pictures[0].save(
        stream, "GIF", save_all=True, append_images=pictures[1:], duration=pause, loop=0, optimize=False
    )
    return Job({f"{mechanism.name}.gif": stream.getvalue()}, solution.notices, mechanism.source.inputs)


def _few_greys(image: Image.Image) -> Image.Image:
    """Reduces a frame to a few greys: enough for smooth edges, and few enough to compress well."""
    step = 255 / (_GREYS - 1)
    picture = image.getchannel(0).point([round(level / step) for level in range(256)])
    picture.putpalette([round(step * index) for index in range(_GREYS) for _ in "rgb"])
    return picture
