"""A DXF's visible entities as ink, with its blocks unfolded. No vector is a curve or a dimension, so those
are left out.

Each entity is loaded by ezdxf, turned into ink and dropped. A block's ink is then placed by the matrix of
each reference to it: ezdxf's virtual entities need a whole document, and take six times as long.
"""

import logging
import struct
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from ezdxf.entities import factory
from ezdxf.entities.boundary_paths import ArcEdge, LineEdge, PolylinePath
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.extendedtags import ExtendedTags
from ezdxf.lldxf.tagger import tag_compiler
from ezdxf.lldxf.types import DXFTag, tag_type
from ezdxf.math import Matrix44

from planmaker.check.dxf.ink import Ink
from planmaker.check.dxf.records import records, say
from planmaker.check.dxf.text_runs import in_plane, paragraph, single_line
from planmaker.geometry import unit
from planmaker.reading import limits
from planmaker.reading.faults import refusal

MOST_TEXTS = 10_000
_MOST_LETTERS = 600_000
_MOST_HATCH_TAGS = 400
"""A longer hatch is neither an arrowhead nor a dot."""
_TAPER = 0.3
"""A polyline's piece is an arrowhead if it narrows to less than this share of its width."""
_LONGEST_TAPER = 12
"""In widths. A lone tapering piece that is longer is a whole vector."""
_MILLIMETRES = {"1": 25.4, "5": 10.0, "6": 1000.0}
"""By the value of $INSUNITS."""
_TEXTS = {"TEXT", "MTEXT", "ATTRIB", "MULTILEADER", "MLEADER"}
_IN_OWN_PLANE = {"CIRCLE", "LWPOLYLINE", "POLYLINE", "SOLID", "TRACE", "HATCH", "TEXT", "ATTRIB"}
_DRAWN = {"POINT", "LEADER", "INSERT", *_TEXTS, *_IN_OWN_PLANE}
_DAMAGE = (DXFError, LookupError, TypeError, AttributeError, AssertionError, StopIteration, struct.error)
"""What ezdxf raises on damaged tags, besides ValueError."""

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


@dataclass
class _BlockDefinition:
    """A block's definition, or the model or paper space."""

    ink: Ink = field(default_factory=Ink)
    base: complex = 0j
    references: list[tuple[str, Matrix44]] = field(default_factory=list)


def read_spaces(data: bytes) -> tuple[Iterator[Ink], float]:
    """The model and then the paper space, and the mm in a unit by the header. ValueError means damage."""
    reader = _EntityReader()
    try:
        reader.read(data)
    except _DAMAGE as error:
        raise ValueError from error
    return map(reader.unfolded, reader.spaces), reader.unit_mm


def _entity(record: list[DXFTag]) -> Any:
    """The ezdxf entity of a record's tags. Decimal commas, which some converters write, count as points."""
    tags = (
        DXFTag(tag.code, tag.value.replace(",", "."))
        if "," in str(tag.value) and tag_type(tag.code) is float
        else tag
        for tag in (*record, record[0])
    )
    # The compiler gives out a point only when it sees the tag after it, hence the first tag again.
    return factory.load(ExtendedTags(list(tag_compiler(tags))[:-1]))


class _EntityReader:
    def __init__(self) -> None:
        self.spaces, self.unit_mm = (_BlockDefinition(), _BlockDefinition()), 1.0
        self._blocks = defaultdict[str, _BlockDefinition](_BlockDefinition)
        self._hidden_layers: set[str] = set()
        self._fonts: dict[str, str] = {}
        self._loaded = self._texts = self._letters = self._placed = 0

    def read(self, data: bytes) -> None:
        """Goes through a file's records, and draws each visible entity into its block or space."""
        section, block, polyline, shown = "", _BlockDefinition(), None, True
        vertices: list[Sequence[float]] = []
        for record in records(data):
            kind = record[0].value.strip().upper()
            if polyline is not None and kind != "VERTEX":
                self._draw(polyline, block, vertices)
                polyline, vertices = None, []
            if kind == "SECTION":
                section = record[1].value.strip().upper()
                for name, value in pairwise(str(tag.value).strip() for tag in record):
                    if name == "$INSUNITS":
                        self.unit_mm = _MILLIMETRES.get(value, 1.0)
            elif kind == "ENDSEC" and section == "ENTITIES":
                return
            elif kind == "LAYER" and ((layer := _entity(record)).is_off() or layer.is_frozen()):
                self._hidden_layers.add(layer.dxf.get("name", "").upper())
            elif kind == "STYLE":
                font = "".join(tag.value for tag in record if tag.code in (3, 1000))
                self._fonts[_entity(record).dxf.name.upper()] = font
            elif kind == "BLOCK":
                dxf = _entity(record).dxf
                block = _BlockDefinition(base=in_plane(dxf.base_point))
                self._blocks[dxf.get("name", "").upper()] = block
            elif kind == "VERTEX" and polyline is not None:
                dxf, usual = _entity(record).dxf, polyline.dxf
                wide = dxf.get("start_width", usual.default_start_width)
                narrow = dxf.get("end_width", usual.default_end_width)
                vertices.append((*dxf.location.vec2, wide, narrow, dxf.bulge))
                self._count(1)
            elif kind == "LINE":
                self._line(record, block if section != "ENTITIES" else None)
            elif kind in _DRAWN and not (kind == "HATCH" and len(record) > _MOST_HATCH_TAGS):
                entity = _entity(record)
                self._count(entity.mcount if kind == "INSERT" else 1)
                if kind in _TEXTS:
                    self._texts += 1
                    self._letters += sum(len(tag.value) for tag in record if tag.code in (1, 3, 304))
                if section == "ENTITIES" and kind != "ATTRIB":
                    block = self.spaces[bool(entity.dxf.paperspace)]
                visible = not entity.dxf.invisible and entity.dxf.layer.upper() not in self._hidden_layers
                if kind == "ATTRIB":
                    visible = visible and shown and not entity.is_invisible
                else:
                    shown = visible
                if visible and kind == "POLYLINE":
                    polyline = entity
                elif visible:
                    self._draw(entity, block, entity.get_points() if kind == "LWPOLYLINE" else ())
        raise ValueError("The file ends before its entities do.")

    def _line(self, record: list[DXFTag], block: _BlockDefinition | None) -> None:
        """Adds a visible LINE straight from its tags: as ezdxf's entities, 190 000 take 25 s, not 6."""
        self._count(1)
        tags = {tag.code: str(tag.value).strip() for tag in record}
        if tags.get(60, "0") == "0" and tags.get(8, "0").upper() not in self._hidden_layers:
            x, y, x2, y2 = (float(tags.get(code, "0").replace(",", ".")) for code in (10, 20, 11, 21))
            block = block or self.spaces[tags.get(67) == "1"]
            block.ink.segments.append((in_plane((x, y)), in_plane((x2, y2))))

    def _count(self, entities: int) -> None:
        """Counts entities, and refuses a drawing that is past the limits."""
        self._loaded += max(entities, 1)
        if self._loaded > limits.DXF_ENTITIES:
            raise refusal(say("too_many", limit=limits.DXF_ENTITIES))
        if self._letters > _MOST_LETTERS or self._texts > MOST_TEXTS:
            raise refusal(say("too_many_texts", limit=MOST_TEXTS))

    def _draw(self, entity: Any, block: _BlockDefinition, vertices: Sequence[Sequence[float]]) -> None:
        """Adds an entity's lines, dots, arrowheads or texts to a block."""
        kind, dxf = entity.dxftype(), entity.dxf
        mirrored = kind in _IN_OWN_PLANE and dxf.extrusion[2] < 0
        ink = Ink() if mirrored else block.ink
        match kind:
            case "INSERT":
                copies = entity.multi_insert() if entity.mcount > 1 else [entity]
                block.references += [(dxf.get("name", "").upper(), copy.matrix44()) for copy in copies]
            case "POINT":
                ink.circles.append((in_plane(dxf.location), 0))
            case "CIRCLE":
                ink.circles.append((in_plane(dxf.center), abs(in_plane((dxf.radius, 0)))))
            case "SOLID" | "TRACE":
                ink.add_filled([in_plane(dxf.get(f"vtx{n}")) for n in range(4) if dxf.hasattr(f"vtx{n}")])
            case "HATCH" if dxf.solid_fill:
                for path in entity.paths:
                    _draw_filled_path(path, ink)
            case "POLYLINE" | "LWPOLYLINE":
                _draw_polyline([*vertices, *vertices[:1]] if entity.is_closed else vertices, ink)
            case "LEADER":
                ink.add_leader([in_plane(vertex) for vertex in entity.vertices])
            case "TEXT" | "ATTRIB":
                ink.runs += single_line(entity, self._fonts.get(dxf.style.upper(), ""))
            case "MTEXT":
                font, at = self._fonts.get(dxf.style.upper(), ""), in_plane(dxf.insert)
                along = (unit(in_plane(entity.get_text_direction())) or 1) * abs(dxf.char_height)
                ink.runs += paragraph(entity.text, font, at, along, dxf.attachment_point, dxf.get("width", 0))
            case "MULTILEADER" | "MLEADER":
                _draw_multileader(entity.context, ink)
        if mirrored:
            block.ink.add(ink, lambda point: -point.conjugate())

    def unfolded(self, space: _BlockDefinition) -> Ink:
        """A space's ink with the contents of its blocks put in. Refuses one that is then past a limit."""
        self._place(space, space.ink, Matrix44(), 0)
        return space.ink

    def _place(self, block: _BlockDefinition, ink: Ink, matrix: Matrix44, depth: int) -> None:
        """Add a block, and those that it refers to, to a space's ink. The space itself has depth 0."""
        own = block.ink
        self._placed += 1 + max(len(own.segments), len(own.heads)) + len(own.circles) + len(own.runs)
        if depth > limits.DXF_BLOCK_NESTING:
            raise refusal(say("too_deep", limit=limits.DXF_BLOCK_NESTING))
        if self._placed > limits.DXF_ENTITIES:
            raise refusal(say("too_many", limit=limits.DXF_ENTITIES))
        matrix = Matrix44.translate(-block.base.real, -block.base.imag, 0) @ matrix
        if depth:
            ink.add(own, lambda point: in_plane(matrix.transform((point.real, point.imag))))
        if len(ink.runs) > MOST_TEXTS:
            raise refusal(say("too_many_texts", limit=MOST_TEXTS))
        for name, inner in block.references:
            self._place(self._blocks[name], ink, inner @ matrix, depth + 1)


def _draw_filled_path(path: Any, ink: Ink) -> None:
    """Adds one outline of a solid hatch as a dot or an arrowhead. Two vertices end two half circles."""
    edges = getattr(path, "edges", ())
    if arcs := [edge for edge in edges if isinstance(edge, ArcEdge)]:
        ink.circles.append((in_plane(arcs[0].center), abs(arcs[0].radius)))
        return
    starts = [edge.start for edge in edges if isinstance(edge, LineEdge)]
    corners = [in_plane(at) for at in (path.vertices if isinstance(path, PolylinePath) else starts)]
    if len(corners) == 2:
        ink.circles.append((sum(corners) / 2, abs(corners[1] - corners[0]) / 2))
    elif corners:
        ink.add_filled(corners)


def _draw_polyline(vertices: Sequence[Sequence[float]], ink: Ink) -> None:
    """Adds a polyline's straight pieces, arrowheads and circles to the ink.

    Vertices are x, y, two widths and a bulge. A tapering piece is an arrowhead, a half turn a circle.
    """
    for first, second in pairwise(vertices):
        start, end, (wide, narrow, bulge) = in_plane(first), in_plane(second), first[2:]
        if abs(abs(bulge) - 1) < 0.01:
            ink.circles.append(((start + end) / 2, abs(end - start) / 2))
        elif not bulge and min(wide, narrow) < _TAPER * max(wide, narrow):
            ink.heads.append((start, end) if wide > narrow else (end, start))
            if len(vertices) == 2 and abs(end - start) > _LONGEST_TAPER * (wide + narrow):
                ink.segments.append((start, end))
        elif not bulge:
            ink.segments.append((start, end))


def _draw_multileader(context: Any, ink: Ink) -> None:
    """Adds a MULTILEADER to the ink. Its text keeps the first leader as its own; others become arrows."""
    lines = [
        [in_plane(at) for at in (*line.vertices, leader.last_leader_point)]
        for leader in context.leaders
        for line in leader.lines
    ]
    if text := context.mtext:
        height = abs(context.char_height)
        runs = paragraph(text.default_content, "", in_plane(text.insert), height, text.alignment, 0)
        if runs and lines:
            runs[0] = replace(runs[0], leader=tuple(lines.pop(0)))
        ink.runs += runs
    for points in lines:
        ink.add_leader(points)
