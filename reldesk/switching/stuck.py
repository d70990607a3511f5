"""The stuck-breaker rule (Savina 4.9): how often a protective device fails to clear a fault, and what follows.

Savina (4.81) gives a breaker three kinds of failure::

    ω_В = ω_В.ст + a_В.оп · N_оп + ω_В.авт

The first two are the breaker's own faults: ``Element.static_rate`` and ``Element.operation_rate``. The third is the
stuck breaker. It needs a short circuit on a neighbouring element i, Savina (4.82)::

    ω_В.авт = a_В.авт · Σ (1 + a · K_a,i) · ω_эл,i

Here a_В.авт is the share of automatic trippings that fail, a is 1 with reclosing and 0 without, K_a is the share of
reclosings that are unsuccessful, and ω_эл,i is the neighbour's failure rate, of which we take the short circuits.

The sum is never formed, because each neighbour's fault cuts off different loads. Each term is an event of its own:

1. Which devices a fault calls on, and so which i belong to a breaker: those on the edge of the fault zone,
   ``Protection.clearing``.
2. The probability that one of them sticks, a_В.авт · (1 + a · K_a): ``stuck_probability`` below.
3. What is then lost: the fault zone grows through the stuck device up to the next ones, ``Protection.zone``.
4. How often: the methods multiply the short-circuit rate ω_эл,i by that probability, which they take from
   ``Events.demand_probability``. It is a conditional probability, Savina (4.79).

We depart from the book in three ways:

- K_a is given for the breaker, not for each neighbour.
- The loads that are lost only through the stuck breaker wait for switching, where (4.80) and (4.83) take the
  neighbour's whole repair time: the staff can isolate the fault by disconnectors.
- A failure in an operation puts the breaker under repair, as one at rest does. The last term of (4.83) gives it only
  the switching time, T_ОП.
"""

from collections.abc import Iterable

from reldesk.model.project import Element


def stuck_probability(device: Element) -> float:
    """The probability that a device fails to clear one short circuit beside it: Savina (4.82), for one fault.

    The element's ``stuck_probability`` is a_В.авт of (4.77), the failures for each automatic tripping.
    Its ``unsuccessful_reclosing_share`` is a · K_a, which is left empty where there is no reclosing.
    """
    if not (device.stuck_probability and device.is_protective):
        return 0.0

    # An unsuccessful reclosing closes onto the fault, which the breaker must then clear a second time.
    trippings_per_fault = 1 + (device.unsuccessful_reclosing_share or 0.0)
    return min(1.0, device.stuck_probability * trippings_per_fault)


def sectionalizer_stuck_probability(sectionalizer: Element, short_circuiters: Iterable[Element]) -> float:
    """A short-circuiter that fails to close leaves the fault on the line, as a stuck sectionalizer does."""
    fails_to_close = sum(device.close_failure_probability or 0.0 for device in short_circuiters)
    return min(1.0, stuck_probability(sectionalizer) + fails_to_close)
