"""What the modernisation changes, and why (Guide 6.1.1)."""

from collections.abc import Iterable, Iterator

from reldesk.documents.content.breaker_choice import breaker_items
from reldesk.documents.content.changes import by_kind, line_told
from reldesk.documents.content.dossier import Dossier
from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.note_items import NoteItem
from reldesk.documents.content.tables import Cell, Table, text_column
from reldesk.documents.content.wording import labels, listed, task_record
from reldesk.i18n import tr
from reldesk.model import variants
from reldesk.model.modernisation import Modernisation, SiteChange
from reldesk.planning.substations import SUBSTATIONS
from reldesk.planning.templates import scheme_title
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Link, Role

CHANGES_TABLE = "modernisation:changes"


def modernisation_items(dossier: Dossier) -> Iterator[NoteItem | Keyed]:
    if not dossier.has_two_schemes:
        return
    record = task_record(dossier)
    if record is None or not (record.lines or record.sites):
        yield " ".join(_differences(dossier))
        return

    if record.lines:
        yield " ".join(_lines(dossier, record))
    if replacing := " ".join(_replacing(record)):
        yield replacing
    if rebuilt := " ".join(_rebuilding(record)):
        yield rebuilt
    if isolation := " ".join(_isolation(dossier, record)):
        yield isolation
    if record.sites:
        yield tr(
            "Table {table} lists the equipment that is installed and removed at each site.",
            table=number_of(CHANGES_TABLE),
        )
        yield Keyed(CHANGES_TABLE, _changes_table(dossier, record))
    yield from breaker_items(dossier, record)


def _differences(dossier: Dossier) -> Iterator[str]:
    """Of a variant that the user has made by hand."""
    new, changed, removed = variants.differences(dossier.base, dossier.project)
    yield tr("The modernised scheme is the variant “{title}”.", title=variants.titles(dossier.document)[dossier.number])
    if new:
        yield tr("It adds {ids}.", ids=labels(new))
    if removed:
        yield tr("It does without {ids}.", ids=labels(removed))
    if changed:
        yield tr("The data or the connections of {ids} are changed.", ids=labels(changed))


def _lines(dossier: Dossier, record: Modernisation) -> Iterator[str]:
    doubled = [line for line in record.lines if line.beside]
    added = [line for line in record.lines if not line.beside]
    now = {element.id: element for element in dossier.project.elements}
    for line in added:
        yield line_told(line, now)
    if added:
        yield tr("This gives the consumers another path of supply, which does not depend on the old route.")
    if doubled:
        circuits = [
            tr("{id} beside {old} ({route})", id=line.id, old=line.beside, route="\u00a0– ".join(line.ends))
            for line in doubled
        ]
        yield tr(
            "Second circuits are added: {circuits}. While one circuit is under repair, the other carries the "
            "supply. The two share their towers, so their failure together is counted as well.",
            circuits=listed(circuits),
        )


def _replacing(record: Modernisation) -> Iterator[str]:
    replaced = [pair for site in record.sites for pair in site.replaced]
    if not replaced:
        return
    old = labels(pair.old for pair in replaced)
    new = labels(pair.new for pair in replaced)
    if len(replaced) == 1:
        yield tr("The sectionalizer {old} and its short-circuiter give way to the breaker {new}.", old=old, new=new)
    else:
        yield tr(
            "The sectionalizers {old} and their short-circuiters give way to the breakers {new}.", old=old, new=new
        )
    yield tr(
        "A sectionalizer cannot break a fault current: when a transformer fails, the short-circuiter makes a "
        "deliberate fault, the line is tripped at its supply end, and the sectionalizer opens only in the "
        "dead time. A breaker clears the fault on the spot, and the line stays in service."
    )


def _rebuilding(record: Modernisation) -> Iterator[str]:
    """Sites that are rebuilt alike, and for the same reason, are told of together."""
    alike: dict[SiteChange, list[str]] = {}
    for site in record.sites:
        if site.reason:
            alike.setdefault(SiteChange("", site.scheme, site.reason, site.lines), []).append(site.name)
    for site, names in alike.items():
        yield _reason(site, listed(names))
        if site.scheme in SUBSTATIONS:
            yield tr(
                "So the switchgear is rebuilt to the standard scheme “{scheme}”.", scheme=scheme_title(site.scheme)
            )
        if site.scheme == "13":
            yield tr("With two busbars, the only transformer does not wait out the repair of its section.")


def _reason(site: SiteChange, names: str) -> str:
    if site.reason == "many-lines":
        return tr(
            "At {names} the number of lines grows to {count}, while block and bridge schemes take two at most.",
            names=names,
            count=site.lines,
        )
    if site.reason == "second-line":
        return tr("A second line comes to {names}, and each line needs a breaker of its own.", names=names)
    if site.reason == "own-lines":
        return tr("At {names} each transformer is now fed by a line of its own.", names=names)
    if site.reason == "tap":
        return tr(
            "At {names} the second circuits get a tap of their own, so that the circuits stay apart.", names=names
        )
    return tr("Several circuits now meet at {names}, so they are joined through a busbar.", names=names)


def _links(grid: Grid, role: Role) -> list[Link]:
    return [link for switchgear in grid.switchgears for link in switchgear.links_of(role)]


def _devices(links: Iterable[Link]) -> set[str]:
    return {device.id for link in links for device in link.devices}


def _isolation(dossier: Dossier, record: Modernisation) -> Iterator[str]:
    """The disconnectors, the repair cross-links and the couplers."""
    added = {label for site in record.sites for label in site.added}
    removed = {label for site in record.sites for label in site.removed}
    grid = Grid(dossier.project)
    cross_links = _devices(_links(grid, Role.CROSS_LINK))
    new = {element.id for element in dossier.project.elements if element.kind == "disconnector" and element.id in added}
    if isolating := new - cross_links:
        yield tr(
            "The new disconnectors {ids} make a visible break, so that a breaker or a line can be repaired "
            "while its neighbours stay in service.",
            ids=labels(isolating),
        )
    yield from _cross_links(_links(Grid(dossier.base), Role.CROSS_LINK), _links(grid, Role.CROSS_LINK), added, removed)

    couplers = [
        link.main_switch.id
        for switchgear in grid.switchgears
        if any(busbar.id in added for busbar in switchgear.busbars)
        for link in switchgear.links_of(Role.COUPLER)
    ]
    if couplers:
        yield tr(
            "The new busbars are joined by {ids}, so that a fault on one of them leaves the other in service.",
            ids=labels(couplers),
        )


def _cross_links(before: list[Link], after: list[Link], added: set[str], removed: set[str]) -> Iterator[str]:
    """Those that are built, kept and removed."""

    def is_one(links: list[Link], devices: set[str]) -> bool:
        return any(devices <= _devices([link]) for link in links)

    if built := _devices(after) & added:
        if is_one(after, built):
            yield tr(
                "A repair cross-link is built of {ids}: it keeps the two sides joined during a repair.",
                ids=labels(built),
            )
        else:
            yield tr(
                "Repair cross-links are built of {ids}: they keep the two sides joined during a repair.",
                ids=labels(built),
            )
    if kept := _devices(after) - added:
        if is_one(after, kept):
            yield tr(
                "The repair cross-link with {ids} is kept, to join the two sides during a repair.", ids=labels(kept)
            )
        else:
            yield tr(
                "The repair cross-links with {ids} are kept, to join the two sides during a repair.", ids=labels(kept)
            )
    if gone := _devices(before) & removed:
        if is_one(before, gone):
            yield tr(
                "The repair cross-link with {ids} is removed, since the new switchgear has no place for it.",
                ids=labels(gone),
            )
        else:
            yield tr(
                "The repair cross-links with {ids} are removed, since the new switchgear has no place for them.",
                ids=labels(gone),
            )


def _changes_table(dossier: Dossier, record: Modernisation) -> Table:
    base = {element.id: element for element in dossier.base.elements}
    now = {element.id: element for element in dossier.project.elements}
    rows: list[list[Cell]] = []
    for site in record.sites:
        installed = by_kind([*site.added, *(pair.new for pair in site.replaced)], now)
        removed = by_kind([*site.removed, *(pair.old for pair in site.replaced)], base)
        rows.append([site.name, installed or "—", removed or "—"])
    titles = (tr("Site"), tr("To be installed"), tr("To be removed"))
    return Table(tr("Changes in the equipment"), [text_column(title) for title in titles], rows)
