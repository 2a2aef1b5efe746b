"""A few operations written in LLVM's own terms. Unlike Python's, they pass a NaN on."""

import math
from typing import Any

from llvmlite import ir
from numba import extending, float64, types, void

# Callers leave out the first argument, which Numba's own annotations do not allow for.
intrinsic: Any = extending.intrinsic

_ZERO, _ONE = ir.Constant(ir.DoubleType(), 0.0), ir.Constant(ir.DoubleType(), 1.0)
_NAN = ir.Constant(ir.DoubleType(), math.nan)


def _unless_nan(builder: Any, tested: Any, value: Any) -> Any:
    return builder.select(builder.fcmp_unordered("uno", tested, tested), _NAN, value)


def _extreme(sign: str) -> tuple[Any, Any]:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        a, b = arguments
        return _unless_nan(builder, a, builder.select(builder.fcmp_ordered(sign, a, b), a, b))

    return float64(float64, float64), code


@intrinsic
def least(typing: Any, a: Any, b: Any) -> Any:
    return _extreme("<")


@intrinsic
def most(typing: Any, a: Any, b: Any) -> Any:
    return _extreme(">")


@intrinsic
def span(typing: Any, a: Any, b: Any, c: Any, d: Any, e: Any) -> Any:
    """The least and the most of five numbers, none of which is a NaN."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        low = high = arguments[0]
        for x in arguments[1:]:
            low = builder.select(builder.fcmp_ordered("<", x, low), x, low)
            high = builder.select(builder.fcmp_ordered(">", x, high), x, high)
        return context.make_tuple(builder, signature.return_type, [low, high])

    return types.UniTuple(float64, 2)(*[float64] * 5), code


@intrinsic
def choose(typing: Any, condition: Any, a: Any, b: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        condition, a, b = arguments
        holds = builder.fcmp_ordered("!=", condition, _ZERO)
        return _unless_nan(builder, condition, builder.select(holds, a, b))

    return float64(float64, float64, float64), code


@intrinsic
def reached(typing: Any, margin: Any) -> Any:
    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        holds = builder.fcmp_ordered(">=", arguments[0], _ZERO)
        return _unless_nan(builder, arguments[0], builder.select(holds, _ONE, _ZERO))

    return float64(float64), code


@intrinsic
def call(typing: Any, address: Any, y: Any, z: Any, data: Any, states: Any, out: Any) -> Any:
    """Call one of a model's functions on five arrays."""

    def code(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = zip(signature.args[1:], arguments[1:], strict=True)
        pointers = [context.make_array(kind)(context, builder, a).data for kind, a in arrays]
        kind = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), pointers)
        return context.get_dummy_value()

    return void(address, y, z, data, states, out), code
