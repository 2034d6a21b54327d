"""Looks for a small mistake behind the borderline claims: those past the plain tolerance, which pass only on
the error that they may have inherited. Several such claims can show a mistake that none shows alone.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from planmaker.check.inference.hypotheses import Hypothesis, HypothesisTester
from planmaker.plans.scene import Degenerate

NOTICEABLE = 0.8
"""In tolerances: a mistake that moves no claim so far is not looked for, nor one that brings no borderline
claim half as much nearer."""
_POOR_FIT = 1.5
"""In standard deviations: if every claim is nearer than this, no mistake is looked for."""
_CREDIT, _CREDIT_AGAIN = 2.3, 1.7
"""Taken off the cost of a mistake that accounts for a borderline claim, which sets the rate of false alarms;
and off that of a second mistake, since the errors after the first are known only roughly."""
_CREDIT_DECAY = 1.5
"""How fast the credit falls with the logarithm of the inherited error, in tolerances. A construction that
magnifies its errors is also less linear than the fit takes it to be, so a better fit proves less."""
_MOST_INHERITED = 100.0
"""In tolerances. A claim that may have inherited more is no evidence of a small mistake, however it fits."""


def borderline_hypotheses(tester: HypothesisTester, parent: Hypothesis) -> Iterator[Hypothesis]:
    """The hypothesis with each further known mistake that could account for a borderline claim."""
    scorer, score = tester.scorer, parent.score
    penalties = score.costs - score.least
    penalties[list(score.failed)] = 0
    if not score.borderline or penalties.max() < _POOR_FIT**2 / 2:
        return
    borderline, allowed = list(score.borderline), scorer.allowed(parent.predicted)
    fitter = tester.fitter(parent, max(borderline, key=penalties.item))
    misses = scorer.misses(parent.predicted)
    # Of two swapped claims the larger may be borderline, while another claim fits worse by chance.
    furthest = replace(fitter, index=max(borderline, key=(misses / allowed).item))
    swaps = [*fitter.swaps(), *(furthest.swaps() if furthest.index != fitter.index else ())]
    for suspect in (*tester.known(parent, borderline[-1]), *fitter.reversed_sense(), *swaps):
        if parent.suspects and scorer.is_spent():
            return
        predicted = tester.screened(parent, (suspect,), len(allowed), fitter.spread)
        if (
            predicted is None
            or ((misses - scorer.misses(predicted)) / allowed)[borderline].max() < NOTICEABLE / 2
        ):
            continue
        if not (moved := scorer.apart(predicted, parent.predicted) > NOTICEABLE * allowed).any():
            continue
        inherited = max((fitter.spread / allowed)[moved].max(), 1.0)
        if inherited > _MOST_INHERITED:
            continue
        credit = (_CREDIT_AGAIN if parent.suspects else _CREDIT) - _CREDIT_DECAY * math.log(inherited)
        with suppress(Degenerate):
            child = tester.test((*parent.suspects, suspect), parent.suspects)
            if set(child.score.failed) <= set(score.failed):
                yield replace(child, credit=credit)
