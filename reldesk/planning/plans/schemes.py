"""Which scheme for this substation? The standard ones, side by side."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal, with_nearest
from reldesk.model.project import Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.costs import annual_cost, discounted_cost, price_of
from reldesk.planning.losses import Losses
from reldesk.planning.plans.candidates import Candidate, rebuilding, scheme_name
from reldesk.planning.plans.results import SchemeChoice, SchemeOption
from reldesk.planning.plans.standard_schemes import suitable_schemes
from reldesk.planning.plans.trials import carried_out, only_loads
from reldesk.planning.rebuilding import supplied_transformers, whole_switchgear
from reldesk.progress import Progress, part
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Switchgear


def _switchgear_of(scheme: Project, transformer: str) -> Switchgear:
    node = next(element.nodes[0] for element in scheme.elements if element.id == transformer)
    return whole_switchgear(Grid(scheme), node)


def _price(scheme: Project, gear: Switchgear) -> float | None:
    voltages = element_voltages(scheme)
    prices = [price_of(device, voltages[device.id], scheme.economics) for device in gear.devices]
    return None if None in prices else sum(filter(None, prices), 0.0)


def schemes_for(project: Project, substation: str, progress: Progress, order: int = 2) -> SchemeChoice:
    """``substation`` is its name, or one of its loads. Each switchgear is priced whole, as in a design."""
    losses = Losses(only_loads(project), order, part(progress, 0, 0.1))
    grid = Grid(project)
    found = grid.substation(substation)
    if found is None:
        message = Phrase("there is no substation “{name}”", name=substation)
        raise refusal("reference", with_nearest(message, substation, [known.name for known in grid.substations]))

    gear = whole_switchgear(grid, grid.switchgears_of(found)[0].nodes[0])
    numbers = list(suitable_schemes(grid, gear))
    if not numbers:
        message = Phrase("no standard scheme suits it: its switchgear must join only its own lines and transformers")
        raise refusal("nothing", message, found.name)
    transformer = supplied_transformers(gear)[0].circuit.id

    def option(number: str, title: Phrase, work: Sequence[Candidate], step: Progress) -> SchemeOption:
        scheme = carried_out(losses.project, work, step)
        gains = losses.gains(scheme, step)
        loss = losses.whole - sum(gains.values())
        built = _switchgear_of(scheme, transformer)
        cost = _price(scheme, built)
        costs: list[float | None] = [None, None]
        if cost is not None and losses.measure == "damage":
            costs = [total(cost, loss, project.economics) for total in (annual_cost, discounted_cost)]
        return SchemeOption(
            number,
            title,
            breakers=len([device for device in built.devices if device.kind == "breaker"]),
            cost=cost,
            own_loss=sum(losses.by_load[load] - gains[load] for load in found.loads),
            loss=loss,
            annual_cost=costs[0],
            discounted_cost=costs[1],
            build=partial(carried_out, project, work),
        )

    options = [option("", Phrase("As it stands"), [], part(progress, 0.1, 0.1))]
    rest = part(progress, 0.1, 1)
    for done, number in enumerate(numbers):
        step = part(rest, done / len(numbers), (done + 1) / len(numbers))
        # A scheme that would leave a load without supply in the normal state is no option.
        with suppress(ProjectError):
            options.append(option(number, scheme_name(number), [rebuilding(grid, gear, number)], step))

    # Today's switchgear may have devices that are no longer sold, and so no price.
    annual = {place: option.annual_cost for place, option in enumerate(options) if option.annual_cost is not None}
    if annual and all(place in annual for place in range(1, len(options))):
        return SchemeChoice(found.name, losses, options, min(annual, key=annual.__getitem__), "annual_cost")
    least_loss = min(range(len(options)), key=lambda place: options[place].loss)
    return SchemeChoice(found.name, losses, options, least_loss, "loss")
