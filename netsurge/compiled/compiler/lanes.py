"""Teaches numba a number of eight lanes, which is one or two of the processor's vectors."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing import templates
from numba.extending import lower_builtin, models, register_model

from netsurge.compiled.compiler.pointers import item_pointer
from netsurge.compiled.intrinsics import LANES

_LANE, _VECTOR = ir.IntType(32), ir.VectorType(ir.DoubleType(), LANES)


class LanesType(types.Type):
    """Eight floats."""

    def __init__(self) -> None:
        super().__init__("lanes")


LANES_TYPE = LanesType()


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, _VECTOR)


def picked(builder: Any, vector: Any, picks: range | list[int]) -> Any:
    """Some of a vector's lanes."""
    mask = ir.Constant(ir.VectorType(_LANE, len(picks)), list(picks))
    return builder.shuffle_vector(vector, vector, mask)


def spread(builder: Any, value: Any) -> Any:
    """A number in every lane. A vector stays as it is."""
    if isinstance(value.type, ir.VectorType):
        return value
    empty = ir.Constant(ir.VectorType(value.type, LANES), None)
    return picked(builder, builder.insert_element(empty, value, _LANE(0)), [0] * LANES)


def _arithmetic(operation: Any, instruction: str) -> None:
    @templates.infer_global(operation)
    class _Typing(templates.AbstractTemplate):
        def generic(self, args: Any, _: Any) -> Any:
            is_ours = LANES_TYPE in args and set(args) <= {LANES_TYPE, types.float64}
            return LANES_TYPE(*args) if is_ours else None

    @lower_builtin(operation, LanesType, LanesType)
    @lower_builtin(operation, types.float64, LanesType)
    @lower_builtin(operation, LanesType, types.float64)
    def _emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        both = (spread(builder, value) for value in args)
        return getattr(builder, instruction)(*both, flags=["contract"])


_arithmetic(operator.add, "fadd")
_arithmetic(operator.sub, "fsub")
_arithmetic(operator.mul, "fmul")


@templates.infer_global(abs)
class _Size(templates.AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        return LANES_TYPE(LANES_TYPE) if args == (LANES_TYPE,) else None


@lower_builtin(abs, LanesType)
def _size(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, name = ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.fabs.v{LANES}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    first = item_pointer(context, builder, signature.args[0], args[0], args[1])
    item = context.get_data_type(signature.args[0].item)
    return builder.bitcast(first, ir.VectorType(item, LANES).as_pointer())


def read(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The code of `intrinsics.lanes`."""
    value = builder.load(_pointer(context, builder, signature, args), align=4)
    return value if value.type == _VECTOR else builder.fpext(value, _VECTOR)


def write(context: Any, builder: Any, signature: Any, args: Any) -> None:
    """The code of `intrinsics.put_lanes`."""
    builder.store(args[2], _pointer(context, builder, signature, args), align=4)


def choice(comparison: str) -> Callable[..., Any]:
    """The code that takes each lane of the first if the comparison holds, or else of the second."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(comparison, *args), *args)

    return emit


def _any(builder: Any, truths: Any) -> Any:
    bits = builder.bitcast(truths, ir.IntType(LANES))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def any_below(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The code of `intrinsics.any_below`."""
    return _any(builder, builder.fcmp_ordered("<", *args))


def any_outside(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The code of `intrinsics.any_outside`."""
    number, low, high = args
    below, above = builder.fcmp_ordered("<", number, low), builder.fcmp_ordered(">", number, high)
    return _any(builder, builder.or_(below, above))
