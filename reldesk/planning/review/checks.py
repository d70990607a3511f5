"""Runs every check of the design review."""

from reldesk.catalog.types import typed
from reldesk.i18n import Phrase
from reldesk.model.problems import refusal
from reldesk.model.project import Project
from reldesk.planning.loading import with_peaks
from reldesk.planning.review.categories import category_findings
from reldesk.planning.review.consumers import consumers_of
from reldesk.planning.review.findings import Review
from reldesk.planning.review.growth import Growth
from reldesk.planning.review.n_minus_1 import n_minus_1_findings
from reldesk.planning.review.peak import PeakFlows
from reldesk.planning.review.repairs import repair_findings
from reldesk.planning.review.transformers import transformer_findings, with_permissible_overloads
from reldesk.progress import Progress, part, silent
from reldesk.switching.checks import sound_network


def review(project: Project, progress: Progress = silent) -> Review:
    """The findings on a scheme, from what is on its diagram alone."""
    sound_network(project)
    if not project.loads:
        raise refusal("no-load", Phrase("there is no scheme with loads to review"))

    scheme = with_peaks(typed(project))
    growth = Growth(100 * project.economics.load_growth, project.economics.service_life_years)
    consumers = consumers_of(scheme, part(progress, 0, 0.05))
    categories = category_findings(scheme, consumers, part(progress, 0.05, 0.1))

    # The transformers come before N−1, which needs their permissible overloads.
    transformers = transformer_findings(scheme, consumers, growth, part(progress, 0.1, 0.7))
    flows = PeakFlows(with_permissible_overloads(scheme, transformers), growth)
    n_minus_1 = n_minus_1_findings(flows, consumers, part(progress, 0.7, 0.75))
    repairs = repair_findings(flows, consumers, part(progress, 0.75, 1))
    return Review(project, (*categories, *n_minus_1, *repairs, *transformers), growth.per_cent, growth.years)
