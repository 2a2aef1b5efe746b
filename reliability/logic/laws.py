"""The reliability laws and distribution means that expressions can call, on arrays."""

import numpy as np

from reliability.logic.events import Array

Value = Array | float

# The 95th percentile of the standard normal, as reliability databanks round it.
Z_95 = 1.645


def exponential(rate: Value, hours: Value) -> Value:
    return -np.expm1(-rate * hours)


def tested(rate: Value, interval: Value, hours: Value) -> Value:
    return exponential(rate, np.mod(hours, interval))


def glm(on_demand: Value, rate: Value, repair_rate: Value, hours: Value) -> Value:
    total = rate + repair_rate
    return on_demand * np.exp(-total * hours) + rate * hours * _mean_decay(total * hours)


def weibull(scale: Value, shape: Value, delay: Value, hours: Value) -> Value:
    return -np.expm1(-((np.maximum(hours - delay, 0) / scale) ** shape))


def periodic_test(*arguments: Value) -> Value:
    """Open-PSA's tested component, in its forms with 4, 5 and 11 arguments."""
    if len(arguments) == 11:
        return _tested_and_repaired(*np.broadcast_arrays(*arguments))
    if len(arguments) == 5:
        rate, repair_rate, interval, first, hours = arguments
        return periodic_test(rate, 0, repair_rate, interval, first, 0, 0, 1, 1, 0, hours)
    rate, interval, first, hours = arguments
    since = np.mod(hours - first, interval)
    # At the very instant of a test, Open-PSA tools give the value just before it.
    return exponential(rate, np.where(hours <= first, hours, np.where(since, since, interval)))


def histogram_mean(*arguments: Value) -> Value:
    """The arguments are the lower end, then the upper end and the weight of each bin."""
    edges, weights = (arguments[0], *arguments[1::2]), arguments[2::2]
    moment = sum(w * (edges[i] + edges[i + 1]) / 2 for i, w in enumerate(weights))
    return np.divide(moment, sum(weights))


def _mean_decay(x: Value) -> Array:
    """(1 - exp(-x)) / x, which is 1 at 0."""
    return np.where(x == 0, 1.0, -np.expm1(-x) / np.where(x == 0, 1.0, x))


def _tested_and_repaired(*arguments: Array) -> Array:
    """A Markov chain over the states working, failed unseen and under repair."""
    rate, rate_in_test, repair_rate, interval, first, caused, duration = arguments[:7]
    available, detected, bad_restart, hours = arguments[7:]
    zero = np.zeros_like(hours)

    def matrix(*rows: tuple[Value, Value, Value]) -> Array:
        return np.stack([np.stack(row, axis=-1) for row in rows], axis=-2)

    def from_repair(span: Array) -> tuple[Value, Value, Value]:
        slower, gap = np.minimum(rate, repair_rate), np.abs(rate - repair_rate)
        up = repair_rate * span * np.exp(-slower * span) * _mean_decay(gap * span)
        up = up * (1 - bad_restart)
        return up, exponential(repair_rate, span) - up, np.exp(-repair_rate * span)

    def in_test(span: Array) -> Array:
        fails = caused + (1 - caused) * exponential(rate_in_test, span)
        working = (1 - fails, fails * (1 - detected), fails * detected)
        return matrix(working, (zero, 1 - detected, detected), from_repair(span))

    def in_service(span: Array) -> Array:
        fails = exponential(rate, span)
        return matrix((1 - fails, fails, zero), (zero, zero + 1, zero), from_repair(span))

    periods, since = np.divmod(np.maximum(hours - first, 0), interval)
    state = in_service(first)[..., :1, :]
    step = in_test(duration) @ in_service(interval - duration)
    periods = np.nan_to_num(periods, posinf=0)
    while (periods > 0).any():
        state = np.where((periods % 2 == 1)[..., None, None], state @ step, state)
        step, periods = step @ step, periods // 2
    test = in_test(np.minimum(since, duration))
    final = state @ test @ in_service(np.maximum(since - duration, 0))
    down = final[..., 0, 1] + final[..., 0, 2]
    taken_out = (since <= duration) & (available == 0)
    down = down + np.where(taken_out, state[..., 0, 0] * test[..., 0, 0], 0)
    return np.where(hours <= first, exponential(rate, hours), down)
