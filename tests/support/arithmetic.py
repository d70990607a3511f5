"""Reads printed arithmetic as a person with a calculator would."""

import math
import re

from scipy import stats

RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_FUNCTIONS = {"exp": math.exp, "ln": math.log, "sqrt": math.sqrt, "Γ": math.gamma, "min": min, "max": max}
_FUNCTIONS |= {"Φ": stats.norm.cdf, "Q": lambda shape, x: stats.gamma.sf(x, shape), "chi": stats.chi2.ppf}


def evaluated(text):
    text = text.replace("\N{NO-BREAK SPACE}", "")
    text = re.sub(f"·10([{RAISED}]+)", lambda m: "e" + m[1].translate(str.maketrans(RAISED, "0123456789-")), text)
    for sign, python in ((",", "."), (";", ","), ("·", "*"), ("−", "-"), ("^", "**"), ("√", "sqrt"), ("χ²", "chi")):
        text = text.replace(sign, python)
    return eval(text, {"__builtins__": {}}, _FUNCTIONS)


def assert_adds_up(equation):
    """The numbers of “symbol = formula = numbers = result unit” give the result, to its last printed digit."""
    parts = equation.split(" = ")
    if len(parts) < 4:
        return False
    printed = parts[-1].split(" ")[0]
    mantissa = printed.split("·")[0]
    decimals = len(re.split("[.,]", mantissa + ".")[1])
    step = 10.0**-decimals * (evaluated(printed) / evaluated(mantissa) if evaluated(mantissa) else 1e-12)
    if parts[0] in ("D", "У") and evaluated(printed) >= 10_000:
        # The whole part of a damage is rounded too, to four significant digits.
        step = 10.0 ** (math.floor(math.log10(evaluated(printed))) - 3)
    assert abs(evaluated(parts[-2]) - evaluated(printed)) <= min(0.5001 * step, 6e-4 * abs(evaluated(printed))), (
        equation
    )
    return True
