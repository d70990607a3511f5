"""The project: what a ``.reldesk`` file holds. ``docs/format.md`` describes every field."""

import math
from typing import Literal

from reldesk.model.economics import Economics
from reldesk.model.kinds import KINDS, Kind
from reldesk.model.modernisation import Modernisation
from reldesk.model.note import NoteSettings
from reldesk.model.remembering import remembered
from reldesk.model.sheets import Sheets
from reldesk.model.thermal import ThermalStudy
from reldesk.model.values import LoadLevel, Value

HOURS_PER_YEAR = 8760.0
POWER_FACTOR = 0.9

Point = tuple[int, int]
"""A place on the drawing's 2.5 mm grid; y grows downwards."""
Segment = tuple[int, int, int, int]
"""A horizontal or vertical piece of wire: x1, y1, x2, y2."""


class Planned(Value, frozen=True):
    """One kind of planned outage: how many a year, and how long each lasts."""

    rate: float
    duration_h: float


class HealthPart(Value, frozen=True):
    """One part of an element, with its weight in the element's health index."""

    weight: float
    index: float


class SuddenDamage(Value, frozen=True):
    """The damage for one MW from an interruption of this duration."""

    duration_h: float
    per_mw: float


class Switching(Value, frozen=True):
    """The switches that the staff close and open while an element is out."""

    close: tuple[str, ...] = ()
    open: tuple[str, ...] = ()


class Placement(Value, frozen=True):
    """Where an element's symbol stands on the drawing's grid."""

    x: int
    y: int
    turn: int = 0
    """Quarter turns clockwise."""
    span: int = 0
    """A busbar's length, or the distance between a load's terminals."""
    label: Point | None = None
    """How far the user has moved the label."""


class Element(Value, frozen=True):
    """A piece of equipment, a source or a load. ``model.fields`` explains each figure; None is one not given."""

    id: str
    kind: str
    nodes: tuple[str, ...]
    name: str = ""
    subtype: str | None = None
    voltage_kv: float | None = None
    winding_kv: tuple[float, ...] = ()
    transformer_type: str | None = None
    conductor: str | None = None

    # Equipment.
    failure_rate: float | None = None
    failure_rate_per_km: float | None = None
    length_km: float | None = None
    transient_rate: float | None = None
    transient_rate_per_km: float | None = None
    repair_h: float | None = None
    unavailability: float | None = None
    planned: tuple[Planned, ...] | None = None
    maintenance_group: str | None = None
    switching_h: float | None = None
    while_out: Switching | None = None
    health_index: float | None = None
    health_parts: tuple[HealthPart, ...] | None = None
    cost: float | None = None
    ageing_factor: float | None = None
    weibull_shape: float | None = None
    capacity_mw: float | None = None
    capacity_mva: float | None = None
    power_factor: float | None = None
    reactance_ohm: float | None = None

    # Behaviour, where it is not that of the kind.
    one_way: bool | None = None
    protective: bool | None = None
    self_isolating: bool | None = None
    short_circuit_share: float | None = None

    # Switches.
    normally_open: bool = False
    auto_close: bool = False
    transfer_h: float | None = None
    """The time to bring supply through a normally open switch."""
    recloses: bool = False
    stuck_probability: float | None = None
    close_failure_probability: float | None = None
    operation_failure_probability: float | None = None
    operations_per_year: float | None = None
    unsuccessful_reclosing_share: float | None = None
    one_sided_share: float | None = None

    # Loads.
    power_mw: float | None = None
    peak_mw: float | None = None
    daily_curve: str | None = None
    category: int | None = None
    customers: int | None = None
    damage_per_mwh: float | None = None
    damage_per_mw: float | None = None
    momentary_damage_per_mw: float | None = None
    damage_by_duration: tuple[SuddenDamage, ...] | None = None
    damage_exponent: float | None = None
    planned_damage_per_mwh: float | None = None
    minimum_mw: float | None = None
    output_per_kwh: float | None = None
    output_price: float | None = None
    standby_start_h: float | None = None

    catalog: str | None = None
    from_catalog: tuple[str, ...] | None = None
    """The figures that came from the entry; None until the entry has been applied."""
    from_type: tuple[tuple[str, float], ...] | None = None
    """What its type or conductor last gave, by field. A figure that differs from this is the user's own."""
    assumed: tuple[str, ...] = ()
    at: Placement | None = None

    def far_node(self, node: str) -> str:
        """The other node of an element that has two."""
        return self.nodes[1] if node == self.nodes[0] else self.nodes[0]

    @property
    def traits(self) -> Kind:
        """All that is true of its kind."""
        return KINDS[self.kind]

    @property
    def type_name(self) -> str | None:
        """A transformer's type, or a line's conductor."""
        return self.transformer_type or self.conductor

    def is_from_type(self, field: str) -> bool:
        """Whether this figure is the one that its type or conductor gave."""
        return (field, getattr(self, field)) in (self.from_type or ())

    @property
    def is_switch(self) -> bool:
        return KINDS[self.kind].switch

    @property
    def is_protective(self) -> bool:
        return KINDS[self.kind].protective if self.protective is None else self.protective

    @property
    def is_self_isolating(self) -> bool:
        return KINDS[self.kind].self_isolating if self.self_isolating is None else self.self_isolating

    @property
    def is_one_way(self) -> bool:
        return KINDS[self.kind].one_way if self.one_way is None else self.one_way

    @property
    def fault_share(self) -> float:
        """The share of failures that are short circuits."""
        return KINDS[self.kind].short_circuit_share if self.short_circuit_share is None else self.short_circuit_share

    @property
    def limit_mw(self) -> float | None:
        """The capacity, however it was given."""
        if self.capacity_mva is None:
            return self.capacity_mw
        return self.capacity_mva * (self.power_factor or POWER_FACTOR)

    @property
    def health(self) -> float:
        """The health index as typed, or else weighted from the parts."""
        if self.health_index:
            return self.health_index
        if not self.health_parts:
            return 1.0

        weighted = sum(part.weight * part.index for part in self.health_parts)
        total_weight = sum(part.weight for part in self.health_parts)
        return min(1.0, weighted / total_weight)

    @property
    def static_rate(self) -> float:
        """Failures a year, apart from those in operations: ω_ст of Savina (4.81)."""
        rate = self.failure_rate or 0.0
        if self.failure_rate_per_km:
            rate += self.failure_rate_per_km * (self.length_km or 0.0)
        rate *= self.ageing_factor or 1.0
        if self.health_index or self.health_parts:
            # The index multiplies the chance of a year without failure, exp(−ω), so it adds −ln(index) to the rate.
            rate -= math.log(self.health)
        return rate

    @property
    def transient_faults(self) -> float:
        """Short circuits a year that go out by themselves and need no repair."""
        return (self.transient_rate or 0.0) + (self.transient_rate_per_km or 0.0) * (self.length_km or 0.0)

    @property
    def operation_rate(self) -> float:
        """Short circuits a year that operating the switch causes: a_оп · N_оп of Savina (4.81)."""
        return (self.operation_failure_probability or 0.0) * (self.operations_per_year or 0.0)


Elements = tuple[Element, ...]


@remembered
def _loads_among(elements: Elements) -> list[Element]:
    return [element for element in elements if element.kind == "load"]


class CommonCause(Value, frozen=True):
    """An event that takes several elements out at once, such as the fall of a double-circuit tower."""

    id: str
    elements: tuple[str, ...]
    failure_rate: float | None = None
    failure_rate_per_km: float | None = None
    """Counted over the shortest of the elements."""
    repair_h: float | None = None
    planned: tuple[Planned, ...] | None = None
    catalog: str | None = None
    from_catalog: tuple[str, ...] | None = None
    assumed: tuple[str, ...] = ()


class Criterion(Value, frozen=True):
    """A target that is lost when at least ``lost`` of its loads are."""

    id: str
    loads: tuple[str, ...]
    lost: int
    substation: bool = False
    """These loads are one substation, wherever they stand."""


class Transit(Value, frozen=True):
    """A target that is lost when no path leads from the first node to the second."""

    id: str
    nodes: tuple[str, ...]


class Gate(Value, frozen=True):
    """With no inputs, an ``or`` never occurs and an ``and`` always does."""

    id: str
    kind: Literal["and", "or", "atleast"]
    inputs: tuple[str, ...]
    least: int = 0
    title: str = ""


class BasicEvent(Value, frozen=True):
    """A leaf of a fault tree."""

    id: str
    probability: float | None = None
    title: str = ""
    elements: tuple[str, ...] = ()


class FaultTree(Value, frozen=True):
    """Gates over basic events. ``top`` names the gate whose probability is sought."""

    id: str
    top: str
    gates: tuple[Gate, ...]
    events: tuple[BasicEvent, ...]


class Settings(Value, frozen=True):
    """The assumptions that hold for the whole scheme."""

    switching_h: float = 0.5
    planned_overlap: Literal["mean", "exponential"] = "mean"
    load_levels: tuple[LoadLevel, ...] = (LoadLevel(1.0, 1.0),)
    power_flow: Literal["maximum", "dc"] = "maximum"
    repair_law: Literal["exponential", "lognormal", "fixed"] = "exponential"
    repair_spread: float = 1.0
    """A lognormal repair time's standard deviation, over its mean."""


class TitleBlock(Value, frozen=True):
    """What is written in the title block of each sheet (основная надпись)."""

    designation: str = ""
    organisation: str = ""
    author: str = ""
    checker: str = ""
    standards_checker: str = ""
    approver: str = ""
    letter: str = ""
    date: str = ""


class Note(Value, frozen=True):
    """Free text on the diagram."""

    x: int
    y: int
    text: str


class Calculation(Value, frozen=True):
    """A calculator's inputs, kept for the note. Each is ``key=value``."""

    name: str
    inputs: tuple[str, ...] = ()


class Variant(Value, frozen=True):
    """An alternative to the project's own scheme."""

    title: str
    capital: float = 0.0
    """Beyond the prices of its equipment."""
    settings: Settings = Settings()
    elements: tuple[Element, ...] = ()
    common_causes: tuple[CommonCause, ...] = ()
    criteria: tuple[Criterion, ...] = ()
    transits: tuple[Transit, ...] = ()
    repair_modes: tuple[str, ...] = ()
    wires: tuple[Segment, ...] = ()
    notes: tuple[Note, ...] = ()
    modernisation: Modernisation | None = None


class Project(Value, frozen=True):
    """A scheme with its data, drawing, variants and the settings of its documents."""

    title: str = ""
    settings: Settings = Settings()
    title_block: TitleBlock = TitleBlock()
    elements: tuple[Element, ...] = ()
    common_causes: tuple[CommonCause, ...] = ()
    criteria: tuple[Criterion, ...] = ()
    transits: tuple[Transit, ...] = ()
    repair_modes: tuple[str, ...] = ()
    """The elements whose outages are studied as modes of their own."""
    fault_trees: tuple[FaultTree, ...] = ()
    thermal_studies: tuple[ThermalStudy, ...] = ()
    wires: tuple[Segment, ...] = ()
    notes: tuple[Note, ...] = ()
    sheets: Sheets = Sheets()
    note: NoteSettings = NoteSettings()
    calculations: tuple[Calculation, ...] = ()
    economics: Economics = Economics()
    variants: tuple[Variant, ...] = ()

    @property
    def loads(self) -> list[Element]:
        return _loads_among(self.elements).copy()

    @property
    def ids(self) -> list[str]:
        """Elements, common causes, targets and fault trees share one set of ids."""
        groups = (self.elements, self.common_causes, self.criteria, self.transits, self.fault_trees)
        return [item.id for items in groups for item in items]

    @property
    def is_empty(self) -> bool:
        """True if it has no ``ids``."""
        return not (self.elements or self.common_causes or self.criteria or self.transits or self.fault_trees)

    @property
    def target_ids(self) -> list[str]:
        return [item.id for items in (self.loads, self.criteria, self.transits) for item in items]
