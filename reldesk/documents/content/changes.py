"""What a task of the Guide's table 6.1 has done to a scheme, in words."""

from collections.abc import Iterable, Iterator

from reldesk.i18n import tr
from reldesk.model.labels import in_ranges
from reldesk.model.modernisation import LineChange, SiteChange
from reldesk.model.project import Element, Project, Variant
from reldesk.planning.modernisation import TASKS
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.templates import scheme_title


def told(project: Project, variant: Variant) -> list[str]:
    """Paragraphs: the task, the lines, and then each site. There are none for a variant that no task has made."""
    record = variant.modernisation
    if record is None:
        return []
    base = {element.id: element for element in project.elements}
    now = {element.id: element for element in variant.elements}

    paragraphs = [tr("Task {number}. {title}.", number=record.assignment or record.task, title=TASKS[record.task])]
    paragraphs += [line_told(line, now) for line in record.lines]
    paragraphs += [f"{site.name}. {' '.join(_site(site, base, now))}" for site in record.sites]
    return paragraphs


def line_told(change: LineChange, now: dict[str, Element]) -> str:
    route = " – ".join(change.ends)
    if change.beside:
        return tr(
            "Line {old} ({route}) gets a second circuit, {id}; the two can fail together.",
            old=change.beside,
            route=route,
            id=change.id,
        )

    line = now.get(change.id)
    if line and line.subtype == "cable":
        sentences = [tr("A cable line {id} ({route}) is added.", id=change.id, route=route)]
    else:
        sentences = [tr("An overhead line {id} ({route}) is added.", id=change.id, route=route)]

    if line and line.length_km and "length_km" in line.assumed:
        text = tr("Its length is assumed to be that of the existing route, {length} km.", length=line.length_km)
        sentences.append(text)
    elif line and line.length_km:
        sentences.append(tr("Its length is {length} km.", length=line.length_km))
    elif line and "failure_rate" in line.assumed:
        sentences.append(tr("It is assumed to fail as often as the whole existing route."))
    return " ".join(sentences)


def _site(site: SiteChange, base: dict[str, Element], now: dict[str, Element]) -> Iterator[str]:
    if site.reason:
        yield _why(site)
    if site.scheme in SUBSTATIONS:
        yield tr("The switchgear is rebuilt to the standard scheme “{scheme}”.", scheme=scheme_title(site.scheme))
    if site.scheme == "13":
        yield tr("With two busbars, the only transformer does not wait out the repair of its section.")
    if site.replaced:
        pairs = ", ".join(f"{pair.old} → {pair.new}" for pair in site.replaced)
        yield tr("Breakers replace the sectionalizers: {pairs}.", pairs=pairs)
    if site.added:
        yield tr("Added: {devices}.", devices=by_kind(site.added, now))
    if site.removed:
        yield tr("Removed: {devices}.", devices=by_kind(site.removed, base))


def _why(site: SiteChange) -> str:
    if site.reason == "many-lines":
        return tr(
            "The number of lines is now {count}, and block and bridge schemes take two at most.", count=site.lines
        )
    if site.reason == "second-line":
        return tr("There is now a second line, and each line needs a breaker of its own.")
    if site.reason == "own-lines":
        return tr("Each transformer is now fed by a line of its own.")
    if site.reason == "tap":
        return tr("The second circuits have a tap of their own, so that the circuits stay apart.")
    return tr("Several circuits now meet here, so they get a busbar.")


def by_kind(labels: Iterable[str], elements: dict[str, Element]) -> str:
    """Such as "breaker Q3; disconnectors QS1–QS4". Labels of other kinds, or of none, come last."""
    nouns = {
        "bus": (tr("busbar"), tr("busbars")),
        "breaker": (tr("breaker"), tr("breakers")),
        "disconnector": (tr("disconnector"), tr("disconnectors")),
        "sectionalizer": (tr("sectionalizer"), tr("sectionalizers")),
        "short_circuiter": (tr("short-circuiter"), tr("short-circuiters")),
    }
    groups: dict[str, list[str]] = {kind: [] for kind in nouns}
    others = []
    for label in labels:
        if label in elements and elements[label].kind in groups:
            groups[elements[label].kind].append(label)
        else:
            others.append(label)

    parts = []
    for kind, own in groups.items():
        if own:
            one, several = nouns[kind]
            parts.append(f"{one if len(own) == 1 else several} {', '.join(in_ranges(own))}")
    if others:
        parts.append(", ".join(in_ranges(others)))
    return "; ".join(parts)
