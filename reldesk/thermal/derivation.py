"""The hand calculation of a study, step by step."""

import math

from reldesk.formulas import YEARS, Derivation, Expr, Var, call, exp, total
from reldesk.i18n import number, tr, tr_context
from reldesk.model.curves import DAY_H
from reldesk.thermal.assessment import Assessment
from reldesk.thermal.heating import DOUBLING_K, NORMAL_HOT_SPOT_C
from reldesk.thermal.seasons import DAYS

CELSIUS = "°C"


class Deriver:
    """Writes out Savina 4.5 for the emergency in the worse season, with the study's numbers."""

    def __init__(self, assessment: Assessment) -> None:
        self._assessment = assessment
        self._heating = assessment.heating
        self.derivation = Derivation()

        transformer = assessment.study.transformer
        self._air = Var("ϑ", tr_context("subscript: ambient", "amb"), assessment.worst.season.ambient_c, CELSIUS)
        self._rated = Var("S", tr_context("subscript: rated", "rated"), transformer.rated_mva, tr("MVA"))
        load_losses = Var("ΔP", tr_context("subscript: load losses", "k"), transformer.load_loss_kw, tr("kW"))
        no_load_losses = Var("ΔP", tr_context("subscript: no-load", "0"), transformer.no_load_kw, tr("kW"))
        self._ratio = Var("d", "", load_losses / no_load_losses)
        self._extra = self._extra_losses() if any(self._heating.extra) else None

    def _extra_losses(self) -> tuple[Var, Var]:
        """Savina (4.41) and (4.42)."""
        distortion = self._assessment.study.distortion

        def squares(letter: str, *figures: tuple[str, float]) -> list[Expr]:
            return [Var("k", f"{index}{letter}", percent / 100) ** 2 for index, percent in figures if percent]

        load = squares("I", ("2", distortion.negative_current_pct), ("0", distortion.zero_current_pct))
        no_load = squares("U", ("2", distortion.negative_voltage_pct), ("0", distortion.zero_voltage_pct))
        for harmonic in distortion.harmonics:
            order = harmonic.order
            if harmonic.current_pct:
                load.append(Var("k", f"I({order})", harmonic.current_pct / 100) ** 2 * call("√", order))
            if harmonic.voltage_pct:
                no_load.append(Var("k", f"U({order})", harmonic.voltage_pct / 100) ** 2 * call("^", order, 0.65))
        return Var("δ", tr_context("subscript: load losses", "k"), total(load)), Var(
            "δ", tr_context("subscript: no-load", "0"), total(no_load)
        )

    def _rise(self, load: Var, index: str, *, clean: bool = False) -> Var:
        """Savina (4.57); if ``clean``, without unbalance and harmonics."""
        losses = 1 + self._ratio * load**2
        if self._extra and not clean:
            losses = 1 + self._extra[1] + self._ratio * (1 + self._extra[0]) * load**2
        rated = Var("θ", tr_context("subscript: rated", "rated"), self._heating.rise_k)
        m = Var("m", "", self._heating.m)
        return Var("θ", index, rated * (losses / (1 + self._ratio)) ** m, CELSIUS)

    def _gradient(self, load: Var, *, clean: bool = False) -> Expr:
        """Savina (4.59)."""
        rated = Var("Δθ", tr_context("subscript: rated", "rated"), self._heating.gradient_k)
        n = Var("n", "", self._heating.n)
        return rated * ((1 + self._extra[0]) * load**2) ** n if self._extra and not clean else rated * load ** (2 * n)

    def _steady(self) -> None:
        assessment = self._assessment
        peak = Var("S", "max", assessment.peak * assessment.rated_mva, tr("MVA"))
        load = Var("K", "", peak.as_rounded() / self._rated)
        if assessment.worst.season.name == "winter":
            text = tr("The emergency load at the winter peak, and the ratio of the losses:")
        else:
            text = tr("The emergency load at the summer peak, and the ratio of the losses:")
        self.derivation.add(text, load, self._ratio)
        if self._extra:
            text = tr("Unbalance and harmonics add these shares to the load losses and the no-load losses:")
            self.derivation.add(text, *self._extra)

        oil = Var(
            "ϑ",
            tr_context("subscript: oil", "o"),
            self._rise(load, tr_context("subscript: oil", "o")) + self._air,
            CELSIUS,
        )
        hot = Var("ϑ", tr_context("subscript: hot spot", "hot"), oil + self._gradient(load), CELSIUS)
        text = tr(
            "The steady temperatures, against limits of {oil} °C for the oil and {hot} °C for the hot spot:",
            oil=self._heating.emergency.oil_c,
            hot=self._heating.emergency.hot_spot_c,
        )
        self.derivation.add(text, oil, hot)

        if self._extra:
            self._extra_heat(load, hot)
        self._permissible(load)

    def _extra_heat(self, load: Var, hot: Var) -> None:
        """Savina (4.37), with the sign by which heat shortens life. Read by her legend, it would lengthen it."""
        clean = (
            self._rise(load, tr_context("subscript: oil", "o") + ".0", clean=True)
            + self._air
            + self._gradient(load, clean=True)
        )
        heat = Var("Δϑ", "", hot - Var("ϑ", tr_context("subscript: hot spot", "hot") + ".0", clean, CELSIUS), CELSIUS)
        text = tr(
            "The extra heat from poor power quality, and by the six-degree rule the share of life that it leaves:"
        )
        self.derivation.add(text, heat, Var("τ₁/τ₂", "", 2 ** -(heat / DOUBLING_K)))

    def _permissible(self, load: Var) -> None:
        permissible = self._assessment.permissible
        text = tr(
            "A steady load reaches the first limit at K = {steady}. With the day's curve, the permissible K is "
            "{daily}. Both are rounded down.",
            steady=number(math.floor(100 * self._heating.steady_overload(self._air.value)) / 100),
            daily=number(permissible),
        )
        self.derivation.add(text)
        if self._assessment.shed_mva:
            shed = Var(
                "ΔS",
                "",
                (load - Var("K", tr_context("subscript: permissible", "perm"), permissible)) * self._rated,
                tr("MVA"),
            )
            self.derivation.add(tr("The load to shed at the peak:"), shed)

    def _day(self) -> None:
        steps = self._assessment.equivalent(self._assessment.regimes[0])
        if self._heating.is_iec or steps.duration_h >= DAY_H:
            return

        low = Var("K", "1", steps.low).as_rounded()
        high = Var("K", "2", steps.high).as_rounded()
        first = self._rise(low, "1")
        second = self._rise(high, "2")
        text = tr(
            "The two-step equivalent has K = {low}, and {high} for {hours} h. The oil's steady rises are:",
            low=number(steps.low),
            high=number(steps.high),
            hours=number(steps.duration_h),
        )
        self.derivation.add(text, first, second)

        # Savina (4.60) for both steps, with the day ending as it began.
        lag = Var("τ", "", self._heating.lag_h)
        lasting = Var("h", "", steps.duration_h).as_rounded()
        peak = Var(
            "θ", "max", first + (second - first) * (1 - exp(-(lasting / lag))) / (1 - exp(-(DAY_H / lag))), CELSIUS
        )
        hot = Var(
            "ϑ", tr_context("subscript: hot spot", "hot") + ".max", peak + self._air + self._gradient(high), CELSIUS
        )
        ageing = None
        if self._assessment.study.transformer.paper == "normal":
            ageing = Var("L", "max", 2 ** ((hot - NORMAL_HOT_SPOT_C) / DOUBLING_K))  # Savina (4.62)
        self.derivation.add(tr("As the day repeats, the peak comes at the end of the overload:"), peak, hot, ageing)

    def _life(self) -> None:
        """Savina (4.65)."""
        terms = (
            Var("L", str(place), regime.course.mean_ageing).as_rounded()
            * Var("T", str(place), regime.days).as_rounded()
            for place, regime in enumerate(self._assessment.regimes, 1)
        )
        text = tr(
            "The life used in {years} years, from each regime's mean ageing L and days T:",
            years=self._assessment.study.service_years,
        )
        self.derivation.add(text, Var("H", "", total(terms) / DAYS, YEARS, 3))

    def derived(self) -> Derivation:
        self._steady()
        self._day()
        self._life()
        return self.derivation
