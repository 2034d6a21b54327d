"""What every figure of one drawing shares: the language, the notation and the lettering."""

from planmaker.drawing.text.lettering import Lettering
from planmaker.model import Mechanism
from planmaker.motion.load_values import follows_stroke
from planmaker.plans.symbols import Speller
from planmaker.wording import Language, Message, Phrase

HEADING_MM = 5.0  # these three are heights of capitals from GOST 2.304
LABEL_MM = 3.5  # the course's usual lettering
SMALL_MM = 2.5  # the least that the standard allows
_NEUTRAL = {
    "sheets.working_index": "cycle.forward_index",
    "sheets.idle_index": "cycle.return_index",
    "cycle.working_way": "cycle.forward_way",
    "cycle.link_works": "cycle.link_forward",
    "cycle.point_works": "cycle.point_forward",
    "diagrams.from_extreme": "cycle.from_forward_start",
    "diagrams.stroke_from": "cycle.abscissa_from_forward_start",
    "workbook.working": "cycle.forward_angle",
    "workbook.idle": "cycle.return_angle",
    "note_cycle.extreme_begin": "note_cycle.forward_begin",
    "note_cycle.extreme_end": "note_cycle.forward_end",
    "note_cycle.working_angle": "note_cycle.forward_angle",
}
"""For each wording of the working and the idle stroke, one of the forward and the return stroke."""


class Style:
    def __init__(self, mechanism: Mechanism, language: Language) -> None:
        self.mechanism = mechanism
        self.language: Language = language
        self.speller = Speller(mechanism, language)
        self.lettering = Lettering(mechanism.sheet.font)
        self.names_working_stroke = any(load.working_from or follows_stroke(load) for load in mechanism.loads)
        """Otherwise nothing tells it: a constant force may as well resist a press as drive an engine."""

    def say(self, key: str, /, **arguments: object) -> Phrase:
        """The wording under a full key, such as `sheets.velocity_plan`."""
        return Message(self.wording_key(key), **arguments).phrase(self.language)

    def wording_key(self, key: str) -> str:
        """The key itself, or its neutral form if it names a working stroke and the file does not."""
        return key if self.names_working_stroke else _NEUTRAL.get(key, key)
