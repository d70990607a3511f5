"""What any solution of a model comes to."""

import numpy as np
from numpy.typing import NDArray

from reldesk.thermal.heating import Heating
from reldesk.thermal.standards import Limits

Numbers = NDArray[np.float64]


class Summary:
    """The loads, the highest temperatures and the life lost over a day or a series."""

    heating: Heating
    hours: Numbers
    load: Numbers
    ambient_c: Numbers
    max_oil_c: float
    max_hot_spot_c: float
    aged_h: float

    @property
    def mean_ageing(self) -> float:
        """Savina (4.63)."""
        return self.aged_h / float(self.hours[-1] - self.hours[0])

    def keeps(self, limits: Limits) -> bool:
        is_cool = self.max_oil_c <= limits.oil_c and self.max_hot_spot_c <= limits.hot_spot_c
        return is_cool and float(self.load.max()) <= limits.load + 1e-12

    def as_json(self) -> dict[str, float]:
        return {
            "max_oil_c": self.max_oil_c,
            "max_hot_spot_c": self.max_hot_spot_c,
            "mean_ageing": self.mean_ageing,
            "loss_of_life_h": self.aged_h,
            "peak_load": float(self.load.max()),
        }
