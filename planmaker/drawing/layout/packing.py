"""Whether panels of given sizes fit one sheet, and where."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from planmaker.drawing.layout.measuring import Measurer
from planmaker.drawing.layout.panels import Panel
from planmaker.drawing.layout.series_grid import SeriesGrid, grid_tile
from planmaker.drawing.layout.size_choices import Size
from planmaker.drawing.layout.slicing import Slicer, Tile
from planmaker.drawing.layout.spacing import Slot

_APART_MM = 4 + 2.5j  # added to the least gap on A2 and A1, or so many figures would run together

Sizes = Mapping[Panel, Size]


def blocks(panels: Sequence[Panel]) -> Iterator[list[Panel]]:
    """The panels in runs that each take one place on a sheet: a single panel, or those of a series."""
    for _, run in groupby(panels, lambda panel: panel.cell.series if panel.cell else panel):
        yield list(run)


class Packer:
    """Turns panels into rectangles for the `Slicer`."""

    def __init__(self, measurer: Measurer) -> None:
        self._measurer, self._room = measurer, measurer.maker.room
        self._slicers = {in_blocks: Slicer(self._room, in_blocks) for in_blocks in (False, True)}
        self._tiles: dict[tuple[Panel, Panel, Size], Tile] = {}

    def measured_anew(self) -> None:
        """Forgets the sizes that were estimated, now that some figures have been drawn."""
        self._tiles.clear()

    def tiles(self, panels: Sequence[Panel], sizes: Sizes) -> list[Tile]:
        """A rectangle to be placed for each panel or series, at these sizes."""
        return [self._tile(block, sizes[block[0]]) for block in blocks(panels)]

    def fits(self, panels: Sequence[Panel], sizes: Sizes, in_blocks: bool = False) -> bool:
        """Whether the panels fit one sheet at these sizes; if asked, with each group of them as one block."""
        return self._slicers[in_blocks].fits(self.tiles(panels, sizes))

    def slots(self, panels: Sequence[Panel], sizes: Sizes) -> list[Slot]:
        """A place for each block of panels that fit."""
        tiles = self.tiles(panels, sizes)
        drawn = [
            self._as_drawn(block[0], sizes[block[0]], tile)
            for block, tile in zip(blocks(panels), tiles, strict=True)
        ]
        slicer = self._slicers[self.fits(panels, sizes, in_blocks=True)]
        return slicer.slots(drawn if slicer.fits(drawn) else tiles)

    def grid(self, series: Sequence[Panel], size: Size) -> SeriesGrid:
        """The grid of a series' panels at a size."""
        cells = tuple(self._measurer.size(panel, size.scale) for panel in series)
        return SeriesGrid(cells, self._room, size.squeeze, size.large_print != "none")

    def _as_drawn(self, panel: Panel, size: Size, tile: Tile) -> Tile:
        """If some of the panel's shapes have been drawn, the tile with the others too large to choose."""
        drawn = [self._measurer.is_drawn(form, size.scale) for form in self._measurer.forms(panel, size)]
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
                tile = grid_tile(self.grid(block, size), first.tie)
            else:
                forms = self._measurer.forms(first, size)
                apart = _APART_MM if self._room.large else 0j
                tile = Tile(tuple(self._measurer.size(form, size.scale) + apart for form in forms), first.tie)
            self._tiles[key] = tile
        return self._tiles[key]
