"""The explicit differences of IEC 60076-7, in which a row's load acts up to that row."""

from collections.abc import Sequence

import numpy as np

from reldesk.i18n import Phrase
from reldesk.model.curves import Curve
from reldesk.model.problems import refusal
from reldesk.thermal.course import followed
from reldesk.thermal.heating import Heating
from reldesk.thermal.summary import Summary


class Differences(Summary):
    """A series solved row by row, as the standard's worked example is."""

    def __init__(self, heating: Heating, curve: Curve, ambient_c: Sequence[float]) -> None:
        self.heating = heating
        self.hours = np.array(curve.hours)
        self.ambient_c = np.array(ambient_c)
        self.load = np.array(curve.load) / heating.transformer.rated_mva
        steps_h = np.append(0, np.diff(self.hours))

        # Explicit differences drift unless a step is under half the shortest time constant, the winding's.
        lags = heating.gradient_lags
        if not lags or not 0 < steps_h.max() <= lags[0].hours / 2:
            raise refusal("range", Phrase("needs the IEC model and steps of a few minutes"), None, "--differences")

        # In each step a part covers the share step/τ of the way to its steady value.
        steady_oil = heating.oil_rise(self.load) + self.ambient_c
        steady_gradient = heating.gradient(self.load)
        oil = followed(1 - steps_h / heating.lag_h, steady_oil, is_periodic=False)[1:]
        gradients = [
            followed(1 - steps_h / lag.hours, lag.weight * steady_gradient, is_periodic=False)[1:] for lag in lags
        ]

        self.hot_spot_c = oil + sum(gradients)
        self.max_oil_c = float(oil.max())
        self.max_hot_spot_c = float(self.hot_spot_c.max())
        self.aged_h = float(heating.ageing(self.hot_spot_c) @ steps_h)
