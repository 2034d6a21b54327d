"""A work held against one position of the mechanism: its claims, and the likeliest mistakes in them."""

from functools import cached_property

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.claims import claims_of
from planmaker.check.answers.scales import PaperScales, SheetScales
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.answers.typed_names import Names
from planmaker.check.inference.findings import Finding, findings
from planmaker.check.inference.hypotheses import Hypothesis, HypothesisTester
from planmaker.check.inference.replay_score import ReplayScorer
from planmaker.check.inference.search import Search
from planmaker.check.inference.sensitivities import Sensitivities
from planmaker.check.mistakes.causes import catalogue
from planmaker.check.mistakes.suspects import Suspect
from planmaker.check.replay.construction_index import ConstructionIndex
from planmaker.check.replay.replayer import Replayer


class PositionCache:
    """What all the works on one position share."""

    def __init__(self, reference: ConstructionIndex) -> None:
        self.reference, self.names, self.replayer = reference, Names(reference), Replayer(reference)
        self.sensitivities = Sensitivities(reference, self.replayer)

    @cached_property
    def catalogue(self) -> list[Suspect]:
        """Every known mistake that can be made at this position."""
        return catalogue(self.reference)


class Assessment:
    """Making one only compares the claims with the exact values. The search runs when it is first needed."""

    def __init__(
        self, shared: PositionCache, answers: Answers, tolerances: Tolerances, sheets: SheetScales
    ) -> None:
        self.shared, self.reference = shared, shared.reference
        self.paper = PaperScales(self.reference, answers.scales, sheets)
        self.claims, self.notices = claims_of(answers, shared.names, self.paper)
        self.scorer = ReplayScorer(self.claims, tolerances, shared.replayer, shared.sensitivities, self.paper)
        self.exact = self.scorer.read(())
        self.allowed = self.scorer.allowed(self.exact)
        self.outside = self.scorer.misses(self.exact) > self.allowed
        """For each claim, whether it is past the plain tolerance."""

    @cached_property
    def _tester(self) -> HypothesisTester:
        return HypothesisTester(self.reference, self.scorer, self.shared.catalogue)

    @cached_property
    def faultless(self) -> Hypothesis:
        """The hypothesis that the work has no mistake."""
        return self._tester.test(())

    @cached_property
    def search(self) -> Search:
        return Search(self._tester, self.faultless)

    @cached_property
    def hypotheses(self) -> list[Hypothesis]:
        """All the hypotheses (sets of mistakes) that were tried, the likeliest first."""
        return self.search.finish() if self.outside.any() else [self.faultless]

    @cached_property
    def findings(self) -> list[Finding]:
        """The mistakes of the likeliest hypothesis, in the order of the construction."""
        return findings(self._tester, self.faultless, self.hypotheses) if self.outside.any() else []
