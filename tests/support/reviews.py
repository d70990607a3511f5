from tests.support.schemes import document, element, project


def manual_tie(first_category=1):
    """Two lines, each with a load of 10 MW at the peak, and a tie that the staff close by hand."""
    elements = [element("QT", "breaker", "b1 b2", normally_open=True, cost=100)]
    for side, category in ((1, first_category), (2, 2)):
        load = {"power_mw": 8, "peak_mw": 10, "damage_per_mwh": 100}
        if category:
            load["category"] = category
        elements += [
            element(f"S{side}", "source", f"s{side}", voltage_kv=10),
            element(f"QS{side}", "breaker", f"s{side} h{side}"),
            element(f"W{side}", "line", f"h{side} e{side}", failure_rate=1, repair_h=10, capacity_mw=25),
            element(f"Q{side}", "breaker", f"e{side} b{side}"),
            element(f"P{side}", "load", f"b{side}", **load),
        ]
    prices = [{"kind": "breaker", "cost": 100}, {"kind": "disconnector", "cost": 10}]
    return project(document(elements, title="Two feeds", economics={"prices": prices}))
