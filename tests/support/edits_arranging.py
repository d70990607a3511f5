"""Random mirror images, copies, tidying and aligning, for the editing property test."""

from reldesk.editing import aligning, copying, groups, mirroring, tidying
from reldesk.editing.selection import Selection

KEEP_CONNECTIONS = ("flip over", "tidy", "align", "distribute")


def edits(rng, project):
    """Pairs of a name and a function from this project to the next."""
    ids = [element.id for element in project.elements]
    if not ids:
        return []
    seeds = Selection.of(*rng.sample(ids, min(len(ids), rng.choice([1, 1, 2, 4]))))
    widened = rng.choice([groups.whole_bays, groups.whole_bays, groups.whole_substations, groups.with_own_wires])
    side = rng.choice(list(aligning.SIDES))
    axis = rng.choice([aligning.ACROSS, aligning.DOWN])
    found = [
        ("flip over", lambda p: mirroring.flipped_over(p, widened(p, seeds))),
        ("tidy", lambda p: tidying.tidied(p, widened(p, seeds))),
        ("align", lambda p: aligning.aligned(p, widened(p, seeds), side)),
        ("distribute", lambda p: aligning.distributed(p, widened(p, seeds), axis)),
    ]
    if len(ids) < 60:  # these may double the scheme
        found.append(("mirror", lambda p: mirroring.mirrored(p, widened(p, seeds))))
        found.append(("duplicate whole", lambda p: copying.duplicated(p, widened(p, seeds))))
    return found
