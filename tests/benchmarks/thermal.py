import numpy as np

from reldesk.model.curves import Curve
from reldesk.model.thermal import Transformer
from reldesk.thermal.course import Course
from reldesk.thermal.heating import Heating
from tests.benchmarks.measure import report, seconds


def run():
    import pandas as pd
    from transformer_thermal_model.cooler import CoolerType
    from transformer_thermal_model.model import Model
    from transformer_thermal_model.schemas import InputProfile, UserTransformerSpecifications
    from transformer_thermal_model.transformer import PowerTransformer

    hours = np.arange(365 * 96) / 4
    load = 30 + 14 * np.sin(hours * np.pi / 12) + np.random.default_rng(1).normal(0, 3, len(hours))
    air = 8 - 18 * np.cos(hours * np.pi / 4380) + 5 * np.sin(hours * np.pi / 12)
    curve = Curve(*(tuple(own.tolist()) for own in (hours, load, air)))
    heating = Heating(Transformer("ONAF", 40, 36, 172, 110, model="iec"))
    figures = {"load_loss": 172e3, "no_load_loss": 36e3, "nom_load_sec_side": 40, "amb_temp_surcharge": 0}
    figures |= {"top_oil_temp_rise": 52, "winding_oil_gradient": 20, "hot_spot_fac": 1.3}
    other = PowerTransformer(user_specs=UserTransformerSpecifications(**figures), cooling_type=CoolerType.ONAF)
    times = pd.date_range("2025-01-01", periods=len(hours), freq="15min")
    profile = InputProfile.create(datetime_index=times, load_profile=load, ambient_temperature_profile=air)

    def ours():
        course = Course(heating, curve, curve.ambient_c)
        return course.ends()[1], course.as_json()

    def theirs():
        return Model(temperature_profile=profile, transformer=other).run().hot_spot_temp_profile.to_numpy()

    own_s, their_s = seconds(ours, theirs, repeats=5)
    report(
        f"a year of 15-minute points with ageing, against transformer-thermal-model's {their_s:.2f} s",
        own_s / their_s,
        0.02,
    )
    # Its row ends a step where ours begins one, and it starts cold.
    report(
        "the largest difference of the hot spots after the first day", abs(ours()[0] - theirs())[96:].max(), 0.5, "K"
    )
