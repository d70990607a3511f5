"""The substation that the window's one choice stands for."""

from reldesk.gui.session import Session
from reldesk.switching.substations import Grid, Substation


def chosen_substation(session: Session) -> Substation | None:
    """A chosen load or criterion stands for its substation. Anything else leaves the first one that has a load."""
    substations = [substation for substation in Grid(session.project).substations if substation.loads]
    loads = {session.target}
    for criterion in session.project.criteria:
        if criterion.id == session.target:
            loads.update(criterion.loads)

    named = [substation for substation in substations if substation.name == session.target]
    feeding = [substation for substation in substations if loads.intersection(substation.loads)]
    listed = [substation for substation in substations if substation.target]
    return next(iter(named or feeding or listed or substations), None)


def chosen_transformers(session: Session) -> list[str]:
    """The labels of that substation's transformers."""
    substation = chosen_substation(session)
    sites = substation.sites if substation else ()
    return [transformer.id for site in sites for transformer in site.transformers]
