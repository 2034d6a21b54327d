"""Whether panels of given sizes fit one sheet, and where: in rows and columns if they can, or else nested."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from planmaker.drawing.layout.contours import RECTANGLE
from planmaker.drawing.layout.measuring import Measurer, forms
from planmaker.drawing.layout.nesting import Cutout, Nester
from planmaker.drawing.layout.panels import Panel
from planmaker.drawing.layout.series_grid import grid_tile
from planmaker.drawing.layout.size_choices import Size
from planmaker.drawing.layout.slicing import Slicer, Slot, Tile, padded_area

_MOST_BOXES = 1.2  # nested figures' boxes never come to more than this share of a sheet
_MOST_CONTOURS = 0.88  # nor their contours

Sizes = Mapping[Panel, Size]


def blocks(panels: Sequence[Panel]) -> Iterator[list[Panel]]:
    """The panels in runs that each take one place on a sheet: a single panel, or those of a series."""
    for _, run in groupby(panels, lambda panel: panel.cell.series if panel.cell else panel):
        yield list(run)


class Packer:
    """Nesting needs the figures to be drawn, so it is tried only for the panels in `nested`."""

    def __init__(self, measurer: Measurer) -> None:
        self.nested: set[Panel] = set()
        self._measurer, self._room = measurer, measurer.maker.room
        self._slicer, self._nester = Slicer(self._room), Nester(self._room)
        self._tiles: dict[tuple[Panel, Panel, Size], Tile] = {}

    def measured_anew(self) -> None:
        """Forgets the sizes that were estimated, now that some figures have been drawn."""
        self._tiles.clear()

    def tiles(self, panels: Sequence[Panel], sizes: Sizes) -> list[Tile]:
        """A rectangle to be placed for each panel or series, at these sizes."""
        return [self._tile(block, sizes[block[0]]) for block in blocks(panels)]

    def in_rows(self, panels: Sequence[Panel], sizes: Sizes) -> bool:
        """Whether the panels fit one sheet as rectangles in rows and columns, without nesting."""
        return self._slicer.fits(self.tiles(panels, sizes))

    def may_nest(self, panels: Sequence[Panel]) -> bool:
        """Whether all these panels may be fitted by their contours, not only as rectangles."""
        return self.nested.issuperset(panels)

    def fits(self, panels: Sequence[Panel], sizes: Sizes) -> bool:
        """Whether the panels fit one sheet at these sizes: as rectangles, or else nested if they may be."""
        if self.in_rows(panels, sizes):
            return True
        tiles = self.tiles(panels, sizes)
        if not self.may_nest(panels) or sum(tile.area for tile in tiles) > _MOST_BOXES * self._room.area:
            return False
        widest, tallest = self._room.box.width, self._room.box.height + self._room.headroom
        if not all(any(s.real <= widest and s.imag <= tallest for s in tile.shapes) for tile in tiles):
            return False
        cutouts = self.cutouts(panels, sizes)
        area = sum(
            min(padded_area(size) * contour.share for size, contour in each.shapes) for each in cutouts
        )
        return area <= _MOST_CONTOURS * self._room.area and self._nester.fits(cutouts)

    def slots(self, panels: Sequence[Panel], sizes: Sizes) -> list[Slot]:
        """A place for each block of panels that fit."""
        if not self.in_rows(panels, sizes):
            return self._nester.slots(self.cutouts(panels, sizes))
        tiles = self.tiles(panels, sizes)
        drawn = [
            self._as_drawn(block[0], sizes, tile) for block, tile in zip(blocks(panels), tiles, strict=True)
        ]
        return self._slicer.slots(drawn if self._slicer.fits(drawn) else tiles)

    def measures(self, panels: Sequence[Panel], sizes: Sizes) -> Sequence[Tile | Cutout]:
        """The panels' tiles, or cutouts if nested. The places are right if drawing leaves these the same."""
        return self.tiles(panels, sizes) if self.in_rows(panels, sizes) else self.cutouts(panels, sizes)

    def cutouts(self, panels: Sequence[Panel], sizes: Sizes) -> list[Cutout]:
        """For each panel or series, the sizes and contours of the shapes that it can take."""
        found = []
        for block in blocks(panels):
            first, (scale, squeeze) = block[0], sizes[block[0]]
            if first.cell:
                shapes = [(size, RECTANGLE) for size in self._tile(block, sizes[first]).shapes]
            else:
                contours = {form: self._measurer.contour(form, scale) for form in forms(first, squeeze)}
                shapes = [(self._measurer.size(form, scale), contour) for form, contour in contours.items()]
            found.append(Cutout(tuple(shapes), first.tie))
        return found

    def _as_drawn(self, panel: Panel, sizes: Sizes, tile: Tile) -> Tile:
        """If some of the panel's shapes have been drawn, the tile with the others too large to choose."""
        scale, squeeze = sizes[panel]
        drawn = [self._measurer.is_drawn(form, scale) for form in forms(panel, squeeze)]
        if panel.cell or all(drawn) or not any(drawn):
            return tile
        too_large = 2 * self._room.box.high
        return tile._replace(
            shapes=tuple(s if own else too_large for s, own in zip(tile.shapes, drawn, strict=True))
        )

    def _tile(self, block: Sequence[Panel], size: Size) -> Tile:
        """The rectangle to be placed for a panel or a series, with each size that it can take."""
        first, key = block[0], (block[0], block[-1], size)
        if key not in self._tiles:
            if first.whole_sheet:
                tile = Tile((2 * self._room.box.high,), alone=True)
            elif first.cell:
                cells = tuple(self._measurer.size(panel, size.scale) for panel in block)
                tile = grid_tile(cells, first.tie, self._room, ragged=size.squeeze > 0)
            else:
                shapes = tuple(self._measurer.size(form, size.scale) for form in forms(first, size.squeeze))
                tile = Tile(shapes, first.tie)
            self._tiles[key] = tile
        return self._tiles[key]
