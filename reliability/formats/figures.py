"""Figures for people: three significant digits."""

import math

__all__ = ["figure", "one_in"]


def figure(p: float) -> str:
    """A probability or any other figure. Only 0 is shown as 0, and only 1 as 1.

    >>> figure(0.00240859), figure(0.18236), figure(36.93), figure(0.9999)
    ('2.41e-3', '0.182', '36.9', '>0.999')
    """
    if math.isinf(p):
        return "∞" if p > 0 else "-∞"
    if p in (0, 1) or math.isnan(p):
        return f"{abs(p):g}"
    if 0.9995 <= p < 1:
        return ">0.999"
    digits, power = f"{p:.2e}".split("e")
    if -1 <= int(power) <= 2:
        return f"{p:.{2 - int(power)}f}"
    return f"{digits}e{int(power)}"


def one_in(p: float) -> str:
    """A probability as odds.

    >>> one_in(0.00240859), one_in(0.18236), one_in(4.2e-8)
    ('1 in 415', '1 in 5.48', '1 in 23.8 million')
    """
    if p <= 0 or p >= 1:
        return "never" if p <= 0 else "always"
    if p < 1e-300:
        return "less than 1 in 1e300"
    odds = float(f"{1 / p:.2e}")
    if odds >= 1e15:
        return f"1 in {figure(odds)}"
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if odds >= size:
            return f"1 in {odds / size:.3g} {word}"
    return f"1 in {odds:,g}"
