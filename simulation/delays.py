"""The distributions that `after` can name."""

from collections.abc import Callable

from reliability.formats.documents import fold, suggestion
from simulation.model import Formula, Trigger
from simulation.scope import FAULTY, Path, Scope
from simulation.terms import Value, apply

_Z_95 = 1.6448536269514722


def _same(a: Value, b: Value = 0) -> tuple[Value, Value]:
    return a, b


# The keys of each way to write one, and how they give the two figures that the kernel takes.
_FORMS: dict[str, dict[tuple[str, ...], Callable[..., tuple[Value, Value]]]] = {
    "fixed": {("time",): _same},
    "exponential": {("mean",): _same, ("rate",): lambda rate: (apply("div", 1, rate), 0)},
    "weibull": {("scale", "shape"): _same},
    "lognormal": {
        ("median", "error_factor"): lambda m, f: (m, apply("div", apply("log", f), _Z_95)),
        ("median", "sigma"): _same,
        ("mu", "sigma"): lambda mu, sigma: (apply("exp", mu), sigma),
    },
    "uniform": {("low", "high"): _same, ("min", "max"): _same},
    "normal": {("mean", "sd"): _same, ("mean", "sigma"): _same},
}
_OF_A_SET = {"rate": "rate", "time": "repair_time", "mean": "repair_time", "median": "repair_time"}
NEEDS = {
    Trigger.FIXED: "a time of 0 or more",
    Trigger.EXPONENTIAL: "a mean or a rate of 0 or more",
    Trigger.WEIBULL: "a scale and a shape above 0",
    Trigger.LOGNORMAL: "a median above 0, and a sigma of 0 or more (an error factor of 1 or more)",
    Trigger.UNIFORM: "a low end of 0 or more, and a high end that is no lower",
    Trigger.NORMAL: "a mean and a standard deviation of 0 or more",
}


def read_delay(
    scope: Scope, after: str | dict, path: Path, role: str, component: str
) -> tuple[Trigger, tuple[Formula, ...]]:
    if isinstance(after, str):
        time = scope.formula(after, path, role, component, "repair_time")
        return Trigger.FIXED, (time, time._replace(value=0))
    whole = Formula(FAULTY, describe_delay(after), scope.source.place(*path), role)
    written, given = next(iter(after.items()), ("", None))
    if len(after) != 1 or (name := fold(written)) not in _FORMS:
        hint = suggestion(written, _FORMS) or f"They are {', '.join(_FORMS)}."
        scope.source.report("delay", "A delay is a time, or one distribution.", *path, hint=hint)
        return Trigger.FIXED, (whole, whole)
    texts = {fold(key): text for key, text in given.items()} if isinstance(given, dict) else {}
    keys = next((keys for keys in _FORMS[name] if set(keys) == set(texts)), None)
    if keys is None or not all(isinstance(text, str) for text in texts.values()):
        forms = " or ".join("{" + ", ".join(f"{k}: …" for k in form) + "}" for form in _FORMS[name])
        scope.source.report("delay", f"{name} takes {forms}.", *path, written)
        return Trigger.FIXED, (whole, whole)
    values = [
        scope.formula(texts[k], (*path, written, k), role, component, _OF_A_SET.get(k, "")).value
        for k in keys
    ]
    figures = _FORMS[name][keys](*values)
    return Trigger[name.upper()], tuple(whole._replace(value=value) for value in figures)


def describe_delay(after: object) -> str:
    if not isinstance(after, dict):
        return str(after)
    return ", ".join(
        f"{key}({describe_delay(part)})" if isinstance(part, dict) else f"{key} {part}"
        for key, part in after.items()
    )
