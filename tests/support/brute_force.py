"""The reliability model written out plainly, on a project's JSON. It shares no code with the product.

Every combination is tried, and every state is searched from scratch.
"""

import math
from collections import defaultdict, namedtuple
from functools import cache
from itertools import combinations, product

import networkx as nx

YEAR = 8760
SWITCHES = {"breaker", "fuse", "sectionalizer", "disconnector"}
DEFAULTS = {
    "protective": lambda kind: kind in {"breaker", "fuse", "sectionalizer"},
    "self_isolating": lambda kind: kind in {"source", "breaker", "fuse", "sectionalizer", "block"},
    "one_way": lambda kind: kind == "transformer",
    "short_circuit_share": lambda kind: 0 if kind in {"source", "block"} else 1,
}

Fault = namedtuple("Fault", "owner members seeds rate lasts transient", defaults=[False])
Out = namedtuple("Out", "owner members rate lasts planned")
Switches = namedtuple("Switches", "closed opened")
Played = namedtuple("Played", "lost further at_first")


def has(element, name):
    return element.get(name, DEFAULTS[name](element["kind"]))


class BruteForce:
    def __init__(self, document):
        self.document = document
        self.settings = document.get("settings", {})
        self.elements = {e["id"]: e for e in document["elements"] if e["kind"] != "load"}
        self.loads = {e["id"]: e["nodes"] for e in document["elements"] if e["kind"] == "load"}
        self.ties = frozenset(i for i, e in self.elements.items() if e.get("normally_open"))
        self.automatic = frozenset(i for i in self.ties if self.elements[i].get("auto_close"))
        self.faults, self.outs = [], []
        self._list_outages()
        for name in ("lost", "repair_zone", "best_ties", "after_automation"):
            setattr(self, name, cache(getattr(self, name)))

    def _list_outages(self):
        usual = self.settings.get("switching_h", 0.5)
        groups = defaultdict(list)
        for label, e in self.elements.items():
            alone = frozenset([label])
            if "maintenance_group" in e:
                groups[e["maintenance_group"]].append(label)
            else:
                self.outs += [Out(label, alone, p["rate"], p["duration_h"], True) for p in e.get("planned", [])]
            if transient := e.get("transient_rate", 0) + e.get("transient_rate_per_km", 0) * e.get("length_km", 0):
                seeds = tuple((label, node) for node in e["nodes"])
                self.faults.append(Fault(label, alone, seeds, transient, e.get("switching_h", usual), True))
            static = e.get("failure_rate", 0) + e.get("failure_rate_per_km", 0) * e.get("length_km", 0)
            static *= e.get("ageing_factor", 1)
            static -= math.log(e.get("health_index", 1))
            operating = e.get("operation_failure_probability", 0) * e.get("operations_per_year", 0)
            if not static + operating:
                continue
            self.outs.append(Out(label, alone, static + operating, e["repair_h"], False))
            short, sided = static * has(e, "short_circuit_share") + operating, e.get("one_sided_share", 0)
            modes = [(e["nodes"], short * (1 - sided)), ([], static * (1 - has(e, "short_circuit_share")))]
            modes += [([node], short * sided / 2) for node in e["nodes"]]
            lasts = min(e["repair_h"], e.get("switching_h", usual))
            self.faults += [Fault(label, alone, tuple((label, n) for n in ns), r, lasts) for ns, r in modes if r]
        for name, members in groups.items():
            schedules = [self.elements[member].get("planned", []) for member in members]
            schedule = max(schedules, key=lambda s: sum(p["rate"] * p["duration_h"] for p in s))
            self.outs += [Out(name, frozenset(members), p["rate"], p["duration_h"], True) for p in schedule]
        for c in self.document.get("common_causes", []):
            members = frozenset(c["elements"])
            self.outs.append(Out(c["id"], members, c["failure_rate"], c["repair_h"], False))
            lasts = min(c["repair_h"], max(self.elements[m].get("switching_h", usual) for m in members))
            seeds = tuple((m, n) for m in members for n in self.elements[m]["nodes"])
            self.faults.append(Fault(c["id"], members, seeds, c["failure_rate"], lasts))

    def lost(self, out, dead, closed):
        live = self.live(out, dead, closed)
        dark = {label for label, nodes in self.loads.items() if live.isdisjoint(nodes)}
        met = {c["id"] for c in self.document.get("criteria", []) if len(dark & set(c["loads"])) >= c["lost"]}
        return frozenset(dark | met)

    def live(self, out, dead, closed):
        working = [e for i, e in self.elements.items() if i not in out and (i not in self.ties or i in closed)]
        live = {e["nodes"][0] for e in working if e["kind"] == "source"} - dead
        while True:
            before = len(live)
            for e in working:
                if live.intersection(e["nodes"][:1] if has(e, "one_way") else e["nodes"]):
                    live |= set(e["nodes"]) - dead
            if len(live) == before:
                return live

    def repair_zone(self, members):
        zone = {n for m in members if not has(self.elements[m], "self_isolating") for n in self.elements[m]["nodes"]}
        while True:
            before = len(zone)
            for e in self.elements.values():
                if e["kind"] not in SWITCHES and not has(e, "self_isolating") and zone.intersection(e["nodes"]):
                    zone.update(e["nodes"])
            if len(zone) == before:
                return frozenset(zone)

    def during_repair(self, members):
        return self.lost(members, self.repair_zone(members), self.ties)

    def listed_switching(self, members):
        lists = [self.elements[member].get("while_out", {}) for member in members]
        gone = {member for member in members if has(self.elements[member], "self_isolating")}
        opened = frozenset(label for listed in lists for label in listed.get("open", [])) - gone
        closed = frozenset(label for listed in lists for label in listed.get("close", [])) - gone - opened
        return Switches(closed & self.ties, opened)

    def best_ties(self, members):
        """The equally likely ways in which the switches stand during a repair."""
        listed = self.listed_switching(members)
        dead = self.repair_zone(members)
        ranked = defaultdict(list)
        for ties in map(frozenset, subsets(sorted((self.ties | listed.opened) - listed.closed - members))):
            switches = Switches(listed.closed | ties & self.ties, listed.opened - ties)
            if self.lost(members | switches.opened, dead, switches.closed) == self.during_repair(members):
                rank = self.shared_protections(members, listed, ties), len(ties), -len(ties & self.automatic)
                ranked[rank].append(switches)
        return ranked[min(ranked)]

    def shared_protections(self, members, listed, ties):
        """How many circuits the ties leave behind another's protection. A live end counts as a circuit."""
        bare = [tie for tie in ties if not has(self.elements[tie], "protective")]
        if not bare:
            return 0
        dead = self.repair_zone(members)
        live = self.live(members | listed.opened, dead, listed.closed)
        normally_live = self.live(frozenset(), frozenset(), frozenset())
        areas = nx.Graph()
        occupied = {node for nodes in self.loads.values() for node in nodes}
        for label, e in self.elements.items():
            areas.add_nodes_from(e["nodes"])
            if label in members:
                continue
            if e["kind"] in ("line", "transformer", "source") or (
                e["kind"] == "bus" and e["nodes"][0] in normally_live
            ):
                occupied.update(e["nodes"])
            is_closed = label not in listed.opened and (label not in self.ties or label in listed.closed)
            if is_closed and not has(e, "protective"):
                # The windings of a transformer meet at its star point.
                areas.add_edges_from((node, ("inside", label)) for node in e["nodes"] if node not in live | dead)
        area_of = {node: frozenset(area) for area in nx.connected_components(areas) for node in area}

        joined = nx.Graph()
        for tie in bare:
            joined.add_edge(*(tie if node in live else area_of[node] for node in self.elements[tie]["nodes"]))
        counts = [
            sum(area in bare or bool(area & occupied) for area in group) for group in nx.connected_components(joined)
        ]
        return sum(max(0, count - 1) for count in counts)

    def after_automation(self, faults, under_repair, switches, demands, by_hand=frozenset()):
        """The targets lost, and the further failures on demand that are possible."""
        return self.play(faults, under_repair, switches, demands, by_hand)[:2]

    def nodes_of(self, fault):
        return {node for member in fault.members for node in self.elements[member]["nodes"]}

    def play(self, faults, under_repair, switches, demands, by_hand=frozenset()):
        closed = switches.closed
        isolated = self.repair_zone(under_repair)
        opened = (fault.members for fault in faults if {node for _, node in fault.seeds} != self.nodes_of(fault))
        out = under_repair.union(switches.opened, *opened)
        conducting = {i: e for i, e in self.elements.items() if i not in out and (i not in self.ties or i in closed)}
        stuck = {label for kind, label in demands if kind == "Q"}
        sectionalizers = {label for label, e in conducting.items() if e["kind"] == "sectionalizer"}

        def grown(zone, passed):
            while True:
                more = set(zone)
                for label, e in conducting.items():
                    stops = has(e, "protective") and label not in passed
                    entries = e["nodes"] if not stops else e["nodes"][:1] if label in sectionalizers else []
                    if zone.intersection(entries):
                        more |= set(e["nodes"]) - isolated
                if more == zone:
                    return zone
                zone = more

        def on_edge(zone):
            found = {label: set(e["nodes"]) for label, e in conducting.items() if has(e, "protective")}
            return {
                label: nodes - zone - isolated
                for label, nodes in found.items()
                if nodes & zone and nodes - zone - isolated
            }

        def with_supply_beyond(zone):
            live = self.live(out, isolated | zone, closed)
            return {label for label, far in on_edge(zone).items() if far & live}

        def cleared(some):
            """The fault zone, the wide zone, and the devices that are called on."""
            zone = grown({node for f in some for owner, node in f.seeds if owner not in under_repair} - isolated, stuck)
            while True:
                wide = grown(zone, sectionalizers)
                heads = with_supply_beyond(wide) - on_edge(zone).keys()
                if not heads & stuck:
                    return zone, wide, heads | on_edge(zone).keys()
                held = wide.intersection(node for label in heads & stuck for node in self.elements[label]["nodes"])
                zone = grown(zone | grown(held, sectionalizers), stuck)

        zone, wide, called = cleared([fault for fault in faults if not fault.transient])
        arc, wide_arc, called_by_arc = cleared([fault for fault in faults if fault.transient])
        left_open = {label for label in with_supply_beyond(arc) if not self.elements[label].get("recloses")}
        first_arc = grown(
            {n for f in faults if f.transient for who, n in f.seeds if who not in under_repair} - isolated, stuck
        )
        left_open |= with_supply_beyond(first_arc) & sectionalizers

        further = [("Q", label) for label in called | called_by_arc if self.chance(("Q", label))]
        further += [("A", label) for label in self.automatic if self.elements[label].get("close_failure_probability")]
        closing = closed | by_hand | {label for label in self.automatic if ("A", label) not in demands}
        return Played(
            lost=self.lost(out | left_open, isolated | zone, closing),
            further=[demand for demand in further if demand not in demands],
            at_first=self.lost(out, isolated | wide | wide_arc, closed),
        )

    def first_supply_h(self, fault, demands, target):
        """The clock runs on from one fault: each tie closes at its own time, and the element is isolated at its."""
        repair_h = (
            math.inf
            if fault.transient
            else next(out.lasts for out in self.outs if out.owner == fault.owner and not out.planned)
        )
        ready_h = {tie: self.elements[tie].get("transfer_h", fault.lasts) for tie in self.ties}
        working = {tie for tie in self.automatic if ("A", tie) not in demands}
        for now_h in sorted({fault.lasts, *ready_h.values()}):
            by_hand = frozenset(tie for tie in self.ties if ready_h[tie] <= now_h)
            if now_h < fault.lasts:
                normal = Switches(frozenset(), frozenset())
                lost, _ = self.after_automation((fault,), frozenset(), normal, demands, by_hand)
            else:
                lost = self.lost(members([fault]), self.repair_zone(members([fault])), by_hand | working)
            if target not in lost:
                return min(now_h, repair_h)
        return repair_h

    def chance(self, demand):
        e = self.elements[demand[1]]
        if demand[0] == "A":
            return e["close_failure_probability"]
        chance = e.get("stuck_probability", 0) * (1 + e.get("unsuccessful_reclosing_share", 0))
        if e["kind"] != "sectionalizer":
            return chance
        bay = nx.Graph()
        bay.add_node(e["nodes"][1])
        for label, other in self.elements.items():
            is_plain = other["kind"] not in SWITCHES and has(other, "short_circuit_share") == 1
            is_plain = is_plain and not any(has(other, name) for name in ("protective", "self_isolating", "one_way"))
            if is_plain or (other["kind"] == "disconnector" and label not in self.ties):
                nx.add_path(bay, other["nodes"])
        behind = nx.node_connected_component(bay, e["nodes"][1])
        earthing = [one for one in self.elements.values() if one["kind"] == "short_circuiter"]
        return chance + sum(one.get("close_failure_probability", 0) for one in earthing if one["nodes"][0] in behind)

    def momentary(self):
        """By target, from single faults with at most one failure on demand."""
        normal = Switches(frozenset(), frozenset())
        totals = defaultdict(float)
        for fault in self.faults:
            alone = self.play((fault,), frozenset(), normal, frozenset())
            long = self.during_repair(members([fault]))
            for target in alone.at_first - alone.lost - long:
                totals[target] += fault.rate
            for demand in set(alone.further):
                worse = self.play((fault,), frozenset(), normal, frozenset([demand]))
                for target in worse.at_first - worse.lost - long - alone.at_first:
                    totals[target] += fault.rate * self.chance(demand)
        return totals

    def overlap(self, faults, outs):
        forced = [*faults, *(out for out in outs if not out.planned)]
        work = next((out for out in outs if out.planned), None)
        if not forced:
            return work.rate, work.lasts
        together = 1 / sum(1 / state.lasts for state in forced)
        if work is None:
            return math.prod(state.rate * state.lasts / YEAR for state in forced) * YEAR / together, together

        def within(lasts, repair):
            if repair and self.settings.get("planned_overlap") == "exponential":
                return lasts * (1 - math.exp(-work.lasts / lasts))
            return lasts * work.lasts / (lasts + work.lasts)

        frequency = work.rate * work.lasts / YEAR * math.prod(state.rate for state in forced)
        if len(forced) == 2:
            frequency *= sum(within(state.lasts, isinstance(state, Out)) for state in forced) / YEAR
        return frequency, within(together, not faults)

    def sums(self, order):
        """{(target, class): [frequency, hours]}"""
        totals = defaultdict(lambda: [0.0, 0.0])

        def add(targets, faults, outs, demands=(), share=1):
            code = "S" * len(faults) + "".join(sorted(("P" if o.planned else "R" for o in outs), reverse=True))
            code += "".join(sorted((kind for kind, _ in demands), reverse=True))
            frequency, lasts = self.overlap(faults, outs)
            frequency *= share * math.prod(map(self.chance, demands))
            for target in targets:
                totals[target, code][0] += frequency
                if len(faults) == 1 and not outs:
                    lasts = self.first_supply_h(faults[0], frozenset(demands), target)
                totals[target, code][1] += frequency * lasts

        for size in range(1, order + 1):
            for fault_count in range(size + 1):
                sets = combinations(self.faults, fault_count), combinations(self.outs, size - fault_count)
                for faults, outs in product(*sets):
                    owners = [state.owner for state in faults + outs]
                    if len(set(owners)) < size or sum(out.planned for out in outs) > 1:
                        continue
                    if faults:
                        self._add_short(add, faults, outs, {1: min(order, 2), 2: 1, 3: 0}[size])
                    else:
                        parts = [self.during_repair(members(some)) for some in combinations(outs, size - 1)]
                        add(self.during_repair(members(outs)).difference(*parts), (), outs)
        return totals

    def _add_short(self, add, faults, outs, most_demands):
        long = self.during_repair(members(faults + outs))
        choices = self.best_ties(members(outs))
        for closed in choices:
            frontier = {frozenset()}
            for _ in range(most_demands + 1):
                grown = set()
                for demands in frontier:
                    lost, further = self.after_automation(faults, members(outs), closed, demands)
                    grown |= {demands | {demand} for demand in further}
                    lost -= long
                    lost = lost.difference(*self._parts(faults, outs, closed, demands) if lost else ())
                    if lost:
                        add(lost, faults, outs, demands, 1 / len(choices))
                frontier = grown

    def _parts(self, faults, outs, closed, demands):
        """What is lost with fewer members, or with a fault already switched out and only under repair."""
        for some, base, fewer in product(subsets(faults), subsets(outs), subsets(demands)):
            if some and len(some) + len(base) + len(fewer) < len(faults) + len(outs) + len(demands):
                for switched in subsets([fault for fault in faults if fault not in some]):
                    under_repair = members(base + switched)
                    for ties in [closed] if base == outs and not switched else self.best_ties(under_repair):
                        yield self.after_automation(some, under_repair, ties, frozenset(fewer))[0]


def members(states):
    """What they take out for repair."""
    return frozenset().union(*(state.members for state in states if not getattr(state, "transient", False)))


def subsets(items):
    return [some for size in range(len(items) + 1) for some in combinations(items, size)]
