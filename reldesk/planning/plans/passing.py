"""Which plan is enough for the scheme to pass its review?"""

from reldesk.planning.plans.results import Plans
from reldesk.planning.review.checks import review
from reldesk.planning.review.findings import Verdict
from reldesk.progress import Progress, part


def cheapest_passing(plans: Plans, progress: Progress) -> tuple[int, Verdict] | None:
    """The first place on the front after which no check fails, and the verdict there. Place 0 is to do nothing.

    A dearer plan need not hold a cheaper one's measures, and may fail where that passes. So each is tried in turn.
    """
    count = len(plans.front)
    for place, plan in enumerate(plans.front):
        step = part(progress, place / count, (place + 1) / count)
        scheme = plan.build(part(step, 0, 0.5))
        verdict = review(scheme, part(step, 0.5, 1)).verdict
        if verdict is not Verdict.FAILED:
            return place, verdict
    return None
