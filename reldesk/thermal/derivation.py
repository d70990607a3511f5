"""The hand calculation of a study, step by step."""

import math

from reldesk.formulas import Derivation, Expr, Var, call, exp, total
from reldesk.i18n import number, tr
from reldesk.model.curves import DAY_H
from reldesk.thermal.assessment import DAYS, Assessment

CELSIUS = "°C"


class Deriver:
    def __init__(self, assessment: Assessment) -> None:
        self._own, self._heating, self.derivation = assessment, assessment.heating, Derivation()
        transformer, kilowatts = assessment.study.transformer, tr("kW")
        self._air = Var("ϑ", tr("amb"), assessment.study.winter_c, CELSIUS)
        self._rated = Var("S", tr("rated"), transformer.rated_mva, tr("MVA"))
        losses = Var("ΔP", tr("k"), transformer.load_loss_kw, kilowatts) / Var(
            "ΔP", tr("0"), transformer.no_load_kw, kilowatts
        )
        self._ratio = Var("d", "", losses)
        self._extra = self._extra_losses() if self._heating.extra_load or self._heating.extra_no_load else None

    def _extra_losses(self) -> tuple[Var, Var]:
        own = self._own.study.distortion

        def squares(letter: str, *figures: tuple[str, float]) -> list[Expr]:
            return [Var("k", f"{index}{letter}", percent / 100) ** 2 for index, percent in figures if percent]

        load = squares("I", ("2", own.negative_current_pct), ("0", own.zero_current_pct))
        no_load = squares("U", ("2", own.negative_voltage_pct), ("0", own.zero_voltage_pct))
        for one in own.harmonics:
            load += [Var("k", f"I({one.order})", one.current_pct / 100) ** 2 * call("√", one.order)] * bool(
                one.current_pct
            )
            no_load += [Var("k", f"U({one.order})", one.voltage_pct / 100) ** 2 * call("^", one.order, 0.65)] * bool(
                one.voltage_pct
            )
        return Var("δ", tr("k"), total(load)), Var("δ", tr("0"), total(no_load))

    def _rise(self, load: Var, index: str, *, clean: bool = False) -> Var:
        losses = 1 + self._ratio * load**2
        if self._extra and not clean:
            losses = 1 + self._extra[1] + self._ratio * (1 + self._extra[0]) * load**2
        rated, m = Var("θ", tr("rated"), self._heating.rise_k), Var("m", "", self._heating.m)
        return Var("θ", index, rated * (losses / (1 + self._ratio)) ** m, CELSIUS)

    def _gradient(self, load: Var, *, clean: bool = False) -> Expr:
        rated, n = Var("Δθ", tr("rated"), self._heating.gradient_k), Var("n", "", self._heating.n)
        return rated * ((1 + self._extra[0]) * load**2) ** n if self._extra and not clean else rated * load ** (2 * n)

    def _steady(self) -> None:
        own, limits, add = self._own, self._heating.emergency, self.derivation.add
        load = Var("K", "", Var("S", "max", own.peak * own.rated_mva, tr("MVA")).as_rounded() / self._rated)
        add(tr("The emergency load at the winter peak, and the ratio of the losses:"), load, self._ratio)
        if self._extra:
            add(tr("Unbalance and harmonics add these shares to the load losses and the no-load losses:"), *self._extra)
        oil = Var("ϑ", tr("o"), self._rise(load, tr("o")) + self._air, CELSIUS)
        hot = Var("ϑ", tr("hot"), oil + self._gradient(load), CELSIUS)
        text = tr(
            "The steady temperatures, against limits of {oil} °C for the oil and {hot} °C for the hot spot:",
            oil=limits.oil_c,
            hot=limits.hot_spot_c,
        )
        add(text, oil, hot)
        if self._extra:
            clean = self._rise(load, tr("o") + ".0", clean=True) + self._air + self._gradient(load, clean=True)
            heat = Var("Δϑ", "", hot - Var("ϑ", tr("hot") + ".0", clean, CELSIUS), CELSIUS)
            add(
                tr(
                    "The extra heat from poor power quality, and by the six-degree rule the share of life that it "
                    "leaves:"
                ),
                heat,
                Var("τ₁/τ₂", "", 2 ** -(heat / 6)),
            )
        steady = number(math.floor(100 * self._heating.steady_overload(self._air.value)) / 100)
        add(
            tr(
                "A steady load reaches the first limit at K = {steady}. With the day's curve, the permissible K is "
                "{daily}. Both are rounded down.",
                steady=steady,
                daily=number(own.permissible),
            )
        )
        if own.shed_mva:
            add(
                tr("The load to shed at the peak:"),
                Var("ΔS", "", (load - Var("K", tr("perm"), own.permissible)) * self._rated, tr("MVA")),
            )

    def _day(self) -> None:
        steps = self._own.equivalent(self._own.regimes[0])
        if self._heating.is_iec or steps.duration_h >= DAY_H:
            return
        low, high = Var("K", "1", steps.low).as_rounded(), Var("K", "2", steps.high).as_rounded()
        first, second = self._rise(low, "1"), self._rise(high, "2")
        text = tr(
            "The two-step equivalent has K = {low}, and {high} for {hours} h. The oil's steady rises are:",
            low=number(steps.low),
            high=number(steps.high),
            hours=number(steps.duration_h),
        )
        self.derivation.add(text, first, second)
        lag, lasting = Var("τ", "", self._heating.lag_h), Var("h", "", steps.duration_h).as_rounded()
        peak = Var(
            "θ", "max", first + (second - first) * (1 - exp(-(lasting / lag))) / (1 - exp(-(DAY_H / lag))), CELSIUS
        )
        hot = Var("ϑ", tr("hot") + ".max", peak + self._air + self._gradient(high), CELSIUS)
        self.derivation.add(
            tr("As the day repeats, the peak comes at the end of the overload:"),
            peak,
            hot,
            Var("L", "max", 2 ** ((hot - 98) / 6)) if self._own.study.transformer.paper == "normal" else None,
        )

    def _life(self) -> None:
        terms = (
            Var("L", str(place), regime.course.mean_ageing).as_rounded()
            * Var("T", str(place), regime.days).as_rounded()
            for place, regime in enumerate(self._own.regimes, 1)
        )
        text = tr(
            "The life used in {years} years, from each regime's mean ageing L and days T:",
            years=self._own.study.service_years,
        )
        self.derivation.add(text, Var("H", "", total(terms) / DAYS, tr("yr"), 3))

    def derived(self) -> Derivation:
        self._steady()
        self._day()
        self._life()
        return self.derivation
