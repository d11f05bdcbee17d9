"""Arithmetic that lets one formula serve float64 arrays in numpy and float32 lanes in a kernel.

In compiled code a bare constant such as 0.5 would turn float32 into float64 and halve the speed, so
formulas take `f = precision(x)` and write `f(0.5)`.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload
from numpy.typing import NDArray

from vegsim.processes.compiler import OPTIONS, process

Real: TypeAlias = Any
"""A number or an array of numbers, in either precision."""
Array: TypeAlias = NDArray[Any]


def precision(like: Real) -> Callable[[Real], Real]:
    """The cast that gives a constant the precision of `like`."""
    return lambda value: value


def select(condition: Real, if_true: Real, if_false: Real) -> Real:
    """One value or the other, without a branch."""
    return np.where(condition, if_true, if_false)


def exp(x: Real) -> Real:
    """e to the x. In compiled float32 it is a polynomial, which vectorises where the library call cannot."""
    return np.exp(x)


@process
def lesser(x: Real, limit: Real) -> Real:
    """The smaller of two; NaN in `x` comes through."""
    return select(x > limit, limit, x)


@process
def greater(x: Real, limit: Real) -> Real:
    """The larger of two; NaN in `x` comes through."""
    return select(x < limit, limit, x)


@process
def smooth_minimum(a: Real, b: Real, curvature: Real) -> Real:
    """The smaller root of curvature z^2 - (a + b) z + a b = 0, in the form that holds at curvature 0."""
    f = precision(a)
    spread = np.sqrt((a - b) * (a - b) + f(4.0) * (f(1.0) - curvature) * a * b)
    return f(2.0) * a * b / greater(a + b + spread, f(1e-20))


def _compiled_precision(like: Any) -> Any:
    return lambda like: type(like)


def _compiled_select(condition: Any, if_true: Any, if_false: Any) -> Any:
    return lambda condition, if_true, if_false: if_true if condition else if_false


def _split_power(_: Any, y: Any) -> Any:
    """2^n and y - n, for the whole number n nearest to y."""
    signature = types.UniTuple(types.float32, 2)(types.float32)

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        real, integer = ir.FloatType(), ir.IntType(32)
        whole = builder.call(builder.module.declare_intrinsic("llvm.rint", [real]), arguments)
        # Added to 2^23, n + 127 lands in the low bits, from where a shift makes it the exponent.
        biased = builder.bitcast(builder.fadd(whole, real(2.0**23 + 127)), integer)
        power = builder.bitcast(builder.shl(biased, integer(23)), real)
        return context.make_tuple(builder, signature.return_type, [power, builder.fsub(arguments[0], whole)])

    return signature, generate


_split = intrinsic(_split_power)


def _compiled_exp(x: Any) -> Any:
    if x != types.float32:
        return lambda x: np.exp(x)

    # 2^r on [-0.5, 0.5], to 1e-7.
    series = np.polynomial.Chebyshev.interpolate(np.exp2, 5, domain=[-0.5, 0.5])
    c0, c1, c2, c3, c4, c5 = series.convert(kind=np.polynomial.Polynomial).coef.astype(np.float32)
    per_doubling, limit = np.float32(1.0 / np.log(2.0)), np.float32(80.0)

    def polynomial(x: Any) -> Any:
        # The limit keeps clear of subnormal numbers, which are slow. NaN is carried by the remainder.
        power, r = _split(lesser(greater(x * per_doubling, -limit), limit))
        return power * (c0 + r * (c1 + r * (c2 + r * (c3 + r * (c4 + r * c5)))))

    return polynomial


for _plain, _compiled in ((precision, _compiled_precision), (select, _compiled_select), (exp, _compiled_exp)):
    overload(_plain, jit_options={"forceinline": True, **OPTIONS}, strict=False)(_compiled)
