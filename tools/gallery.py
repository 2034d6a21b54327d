"""Remakes every picture of sheets and of the note in docs/, and docs/gallery.md: `python -m tools.gallery`.

The manual's pictures of the page are made by tools/screenshots.py.
"""

import re
from io import BytesIO
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Sheet
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.mechanism.mechanism_plan import bare_figure
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import Drawing, compose
from planmaker.geometry import Box
from planmaker.jobs.options import Options
from planmaker.jobs.report_job import report_job
from planmaker.model import Mechanism
from planmaker.output.files import write_all
from planmaker.output.pens import MM_PER_INCH
from planmaker.output.png import figure_image
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load, parse
from tools.specimens import specimen_files

DOCS = Path(__file__).parents[1] / "docs"
DPI = 100
WIDEST_PIXELS = 2400
"""An A1 sheet is scaled down to this, where its smallest lettering can still be read."""

SHEETS = (
    ("six-bar", "A3", "One position of a six-bar, at the scales that its file gives."),
    ("shaper-swinging-slot", "A1", "A whole course project: synthesis, a turn, the flywheel and the forces."),
    ("class-three", "A3", "A class III group, by Assur's point."),
    ("class-four", "A3", "A class IV group, with its five force polygons."),
)
NOTE_PAGES = ("Чебыш", "План скоростей строим")
"""Words by which the pictured pages of the note are found, after its title page."""

CRANK = 'units = "mm"\n[[drive]]\nlink = 1\nangle = 55\nomega = 1\n[link.1]\nOA = 16\n[frame]\nO = [0, 0]\n'
ROD = '[assembly]\nB = "right"\n[link.2]\nAB = 42\n[link.3]\n'
PAIRS = {
    "hinge": 'C = [46, 0]\n[link.2]\nAB = 40\n[link.3]\nCB = 26\n[assembly]\nB = "above"',
    "compound-hinge": ROD + 'slides = { point = "B", through = "O" }\n[link.4]\nAC = 42\n[link.5]\n'
    'slides = { point = "C", through = "O", angle = 160 }',
    "triangle": 'C = [46, 0]\n[link.2]\nAB = 40\nAE = 26\nBE = 22\nE = "left of AB"\n[link.3]\nCB = 26\n'
    '[assembly]\nB = "above"',
    "fixed-guide": ROD + 'slides = { point = "B", through = "O", angle = 15 }',
    "offset-guide": ROD + 'slides = { point = "B", through = "O", offset = -12 }',
    "slot": 'C = [0, -30]\n[link.2]\nslides = { point = "A", on = 3, along = "CD" }\n[link.3]\nCD = 60',
    "offset-slot": 'C = [55, 0]\n[link.2]\nslides = { point = "A", on = 3, through = "C", offset = -10 }\n'
    '[link.3]\npivot = "C"',
    "rocking-block": "C = [42, 0]\n[link.2]\nAD = 70\n"
    '[link.3]\nslides = { point = "C", on = 2, along = "AD" }',
    "yoke": '[link.2]\nslides = { point = "A", on = 3, through = "B", angle = 90 }\n'
    '[link.3]\nslides = { point = "B", through = "O" }',
    "curved-guide": "K = [45, -22]\n" + ROD + 'slides = { point = "B", around = "K", radius = 36 }',
}
"""What follows CRANK for each picture in docs/ru/file.md."""

CYLINDER = """
    units = "mm"
    frame = { O = [0, 22], A = [0, 0] }
    link.1 = { pivot = "A" }
    link.2 = { slides = { point = "B", on = 1, through = "A" } }
    link.3 = { OC = 70, B = { on = "OC", at = 48 } }
    drive = [{ link = 2, s = 56, v = 0.1 }]
    assembly = { B = "right" }
"""


def small_png(image: Image.Image, colours: int = 8) -> bytes:
    stream = BytesIO()
    image.quantize(colours).save(stream, "PNG", optimize=True)
    return stream.getvalue()


def figure_png(figure: Figure) -> bytes:
    box = figure.box.grown(2)
    dpi = min(DPI, WIDEST_PIXELS * MM_PER_INCH / box.width)
    return small_png(figure_image(figure.marks, box, dpi).convert("L"))


def sheet_png(sheet: Sheet) -> bytes:
    return figure_png(Figure(sheet.marks, Box(0, complex(sheet.width, sheet.height))))


def drawn(mechanism: Mechanism, paper: str) -> Drawing:
    return compose(solve(mechanism), paper, "ru")


def subject(drawing: Drawing, kind: str) -> Subject:
    return next(each for each in drawing.figures if each.kind == kind)


def example(chapter: str, holding: str) -> str:
    """The chapter's first example that holds these words, so that a picture shows what the text says."""
    blocks = re.findall(r"```toml\n(.*?)```", (DOCS / "ru" / chapter).read_text("utf-8"), re.DOTALL)
    return next(block for block in blocks if holding in block)


def note_png() -> bytes:
    """Three pages of a note, side by side."""
    note = report_job(solve(load("six-bar")), Options("A4", "ru", to=("pdf",))).files["six-bar-note.pdf"]
    with pypdfium2.PdfDocument(note) as document:
        texts = [" ".join(page.get_textpage().get_text_range().split()) for page in document]
        numbers = [0, *(max(n for n, text in enumerate(texts) if words in text) for words in NOTE_PAGES)]
        pages = [ImageOps.expand(document[n].render(scale=0.8).to_pil(), 1, "grey") for n in numbers]
    row = Image.new("L", (sum(page.width for page in pages), pages[0].height))
    for index, page in enumerate(pages):
        row.paste(page, (index * page.width, 0))
    return small_png(row)


def manual_pictures() -> dict[str, bytes]:
    first = example("file.md", "[frame]")
    chords = first + example("turn.md", "[positions]") + example("turn.md", "chords")
    conveyor, press = drawn(load("swinging-conveyor"), "A3"), drawn(load("crank-press"), "A1")
    figures = {
        "slider-crank": (drawn(parse(first), "A2"), "mechanism"),
        "synthesis": (drawn(parse(example("synthesis.md", "[frame]")), "A3"), "synthesis"),
        "chords": (drawn(parse(chords), "A4"), "motion"),
        "positions": (conveyor, "positions"),
        "lever": (conveyor, "lever"),
    }
    files = {name: figure_png(each.figures[subject(each, kind)]) for name, (each, kind) in figures.items()}
    files["sheet"] = sheet_png(conveyor.sheets[conveyor.places[subject(conveyor, "polygon")][0]])
    flywheel = next(number for number, page in enumerate(press.pages) if page[0].panel.topic == "dynamics")
    files["dynamics"] = sheet_png(press.sheets[flywheel])
    files["note"] = note_png()
    return {f"ru/images/{name}.png": content for name, content in files.items()}


def pair_pictures() -> dict[str, bytes]:
    files = {}
    for name, text in ({name: CRANK + rest for name, rest in PAIRS.items()} | {"cylinder": CYLINDER}).items():
        solution = solve(parse(text))
        figure = bare_figure(Style(solution.mechanism, "en"), solution, solution.positions[0].state, 0.001)
        files[f"ru/images/pairs/{name}.png"] = figure_png(figure)
    return files


def gallery() -> dict[str, bytes]:
    files = {}
    page = [
        "# Gallery",
        "Sheets exactly as `planmaker draw` makes them. `python -m tools.gallery` remakes this page.",
    ]
    for name, paper, caption in SHEETS:
        page += [f"## {name}", f"{caption} `planmaker draw {name} --format {paper}`"]
        for number, sheet in enumerate(drawn(load(name), paper).sheets, 1):
            path = f"images/gallery/{name}-{number}.png"
            files[path] = sheet_png(sheet)
            page.append(f"![{name}, sheet {number}]({path})")
    page += [
        "## Lettering",
        "Drawn for this project after GOST 2.304, type B.",
        "![Every glyph](images/lettering.png)",
    ]
    return files | {"gallery.md": ("\n\n".join(page) + "\n").encode()}


if __name__ == "__main__":
    made = gallery() | manual_pictures() | pair_pictures() | specimen_files()
    for old in (DOCS / "images" / "gallery").glob("*.png"):
        old.unlink()
    write_all(DOCS, made)
