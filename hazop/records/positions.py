"""Places in a list, as strings of digits that sort like decimal fractions.

There is always room between two, so an insertion changes no other record and never conflicts.
`static/js/positions.js` does the same in the browser.
"""

DIGITS = 10
STRIDE = 1000


def between(low: str | None, high: str | None, count: int = 1) -> list[str]:
    """Rising positions after `low` and before `high`. None is the end of the list."""
    if low and high and low.rstrip("0") >= high.rstrip("0"):
        return [low] * count
    width = DIGITS
    while True:
        start = int((low or "").ljust(width, "0")[:width])
        end = int(high.ljust(width, "0")[:width]) if high else 10**width
        # Short strides leave room for the next line, which usually follows this one.
        if stride := min(STRIDE, (end - start) // (count + 1)):
            return [f"{start + stride * (i + 1):0{width}}" for i in range(count)]
        width += 3
