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
    def __init__(self, heating: Heating, curve: Curve, ambient_c: Sequence[float]) -> None:
        self.heating, self.hours, self.ambient_c = heating, np.array(curve.hours), np.array(ambient_c)
        self.load = np.array(curve.load) / heating.transformer.rated_mva
        steps_h = np.append(0, np.diff(self.hours))
        lags = [(lag_h, weight * heating.gradient(self.load)) for lag_h, weight in heating.gradient_lags]
        if not lags or not 0 < steps_h.max() <= lags[0][0] / 2:
            raise refusal("range", Phrase("needs the IEC model and steps of a few minutes"), None, "--differences")
        oil, *gradients = (
            followed(1 - steps_h / lag_h, target, False)[1:]
            for lag_h, target in ((heating.lag_h, heating.oil_rise(self.load) + self.ambient_c), *lags)
        )
        self.hot_spot_c = oil + sum(gradients)
        self.max_oil_c, self.max_hot_spot_c = float(oil.max()), float(self.hot_spot_c.max())
        self.aged_h = float(heating.ageing(self.hot_spot_c) @ steps_h)
