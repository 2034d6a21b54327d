"""Composes a solution into finished sheets."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import field
from functools import partial

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Sheet
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.mechanism.mechanism_plan import assembly_extent, assembly_figure
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panel_layout import UNPACKED_SHEETS, Layout, Placed
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject, Topic
from planmaker.drawing.layout.paper import Paper, TitleBlock
from planmaker.drawing.layout.stored_pages import OnDemand, stored
from planmaker.drawing.sheet_contents import laid_out
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.frozen import frozen
from planmaker.model import Mechanism
from planmaker.motion.linkage import assemblies
from planmaker.plans.solution import Progress, Solution
from planmaker.structure.groups import Structure
from planmaker.wording import Fault, Language, phrase, plain

_ASSEMBLY_SIZE = 0.8  # of a plan's usual size, since there are several


@frozen
class Drawing:
    """The sheets, and each figure on them under its `Subject`."""

    sheets: Sequence[Sheet]
    notices: tuple[Fault, ...]
    scales: Mapping[Subject, float]
    """SI units per mm, for every figure that is drawn to a scale."""
    figures: Mapping[Subject, Figure]
    """With their headings, in their own coordinates: a plan's pole is at 0."""
    places: Mapping[Subject, tuple[int, complex]]
    """The index of a figure's sheet, and where on it the figure's 0 lies."""
    pages: Sequence[Sequence[Placed]] = ()
    """Each sheet's figures in reading order. Of one that is repeated, the mappings above have the first."""
    room: FreeArea = field(default_factory=lambda: FreeArea.of(Paper("A3")))


def compose(solution: Solution, format: str, language: Language, progress: Progress | None = None) -> Drawing:
    """The whole drawing of a solution: all its figures laid out on framed sheets of one format."""
    paper, maker = _panel_maker(solution.mechanism, format, language, solution.turn is not None)
    notices: list[Fault] = []
    return _drawing(paper, maker, laid_out(maker, solution, notices, progress), notices)


def compose_assemblies(
    mechanism: Mechanism, structure: Structure, format: str, language: Language
) -> Drawing:
    """The drawing of every assembly at one scale, each over the lines of `[assembly]` that select it."""
    paper, maker = _panel_maker(mechanism, format, language, False)
    style, found = maker.style, assemblies(mechanism, structure)
    extents = [maker.measured(partial(assembly_extent, style, each.state), each.state) for each in found]
    largest = complex(max(size.real for size in extents), max(size.imag for size in extents))
    rule = maker.scale_rule("length", largest, _ASSEMBLY_SIZE)
    panels = [
        Panel(
            Subject("assembly", part=index),
            style.say("sheets.assembly_chosen" if each.chosen else "sheets.assembly", number=index + 1),
            partial(assembly_figure, style, structure, each.state),
            rule,
            extent,
            "series",
            "assemblies",
            below=paragraphs(
                style, map(phrase, ("[assembly]", *each.lines) if each.lines else ()), maker.text_width
            ),
        )
        for index, (each, extent) in enumerate(zip(found, extents, strict=True))
    ]
    layout = Layout(maker, panels)
    return _drawing(paper, maker, layout.sheets(), layout.notices)


def _panel_maker(
    mechanism: Mechanism, format: str, language: Language, several: bool
) -> tuple[Paper, PanelMaker]:
    """The paper of a format, and the maker of panels for its free area."""
    paper = Paper(format, mechanism.sheet.template)
    return paper, PanelMaker(Style(mechanism, language), FreeArea.of(paper), several)


class _Figures(Mapping[Subject, Figure]):
    """Each figure, taken from its page when it is asked for."""

    def __init__(
        self, pages: Sequence[Sequence[Placed]], places: Mapping[Subject, tuple[int, complex]]
    ) -> None:
        self._pages, self._places = pages, places

    def __getitem__(self, subject: Subject) -> Figure:
        page = self._pages[self._places[subject][0]]
        return next(each.figure for each in page if each.panel.subject == subject)

    def __iter__(self) -> Iterator[Subject]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


def _drawing(
    paper: Paper, maker: PanelMaker, laid: Iterable[Sequence[Placed]], notices: Sequence[Fault]
) -> Drawing:
    """The drawing made of laid-out pages, with each figure's scale and place. Long sets are kept packed."""
    index, pages = stored(laid)
    places: dict[Subject, tuple[int, complex]] = {}
    scales: dict[Subject, float] = {}
    for number, page in enumerate(index):
        for each in page:
            places.setdefault(each.panel.subject, (number, each.shift))
            if each.scale:
                scales.setdefault(each.panel.subject, each.scale)
    count = len(pages) or 1  # If nothing that the file lists can be drawn, there is still the frame.
    sheets: Sequence[Sheet] = OnDemand(
        count, lambda number: _sheet(paper, maker.style, pages[number] if pages else (), number + 1, count)
    )
    if count <= UNPACKED_SHEETS:
        sheets = tuple(sheets)
    return Drawing(sheets, tuple(notices), scales, _Figures(pages, places), places, pages, maker.room)


def _sheet(paper: Paper, style: Style, page: Sequence[Placed], number: int, count: int) -> Sheet:
    """One finished sheet: its frame, its filled-in title block and its placed figures."""
    options = style.mechanism.sheet
    titles = TitleBlock(
        title=style.mechanism.title or plain(style.say("sheets.untitled")),
        subtitle=_subtitle(style, {each.panel.topic for each in page}),
        designation=options.designation,
        options=options,
        sheet=number,
        sheets=count,
    )
    marks = list(paper.marks(style.lettering, style.language, titles))
    for each in page:
        marks += each.figure.moved(each.shift).marks
    return Sheet(paper.width, paper.height, tuple(marks), options.font)


def _subtitle(style: Style, topics: Collection[Topic]) -> str:
    """What a sheet shows: «Синтез. Структурный и кинематический анализ»."""
    parts = [plain(style.say(f"layout.topic_{t}")) for t in ("assemblies", "synthesis") if t in topics]
    analyses = ("structure", "kinematics", "dynamics", "forces")
    if kinds := [plain(style.say(f"layout.topic_{topic}")) for topic in analyses if topic in topics]:
        key = "layout.analyses" if kinds[1:] else "layout.analysis"
        parts.append(plain(style.say(key, kinds=", ".join(kinds[:-1]), last=kinds[-1])).capitalize())
    return ". ".join(parts)
