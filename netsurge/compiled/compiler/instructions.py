"""The machine code of the `intrinsics`."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, register_jitable, type_callable

from netsurge.compiled import intrinsics
from netsurge.compiled.compiler import fading, lanes
from netsurge.compiled.compiler.pointers import BYTE_POINTER, WORD, item_pointer

Emit = Callable[[Any, Any, Any, Any], Any]

_INT, _FLOAT, _AS_GIVEN = types.int64, types.float64, None
_DOUBLE_POINTER = ir.DoubleType().as_pointer()


def _code_of(function: Any, returns: Any, *takes: Any) -> Callable[[Emit], Emit]:
    def signature(first: Any, second: Any = None, third: Any = None, fourth: Any = None) -> Any:
        given = first, second, third, fourth
        return returns(*(kind or own for kind, own in zip(takes, given, strict=False)))

    def register(emit: Emit) -> Emit:
        type_callable(function)(lambda context: signature)
        lower_builtin(function, *[types.Any] * len(takes))(emit)
        return emit

    return register


@_code_of(intrinsics.load, _FLOAT, _INT)
def _load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load(builder.inttoptr(args[0], _DOUBLE_POINTER))


@_code_of(intrinsics.store, types.none, _INT, _FLOAT)
def _store(context: Any, builder: Any, signature: Any, args: Any) -> None:
    builder.store(args[1], builder.inttoptr(args[0], _DOUBLE_POINTER))


@_code_of(intrinsics.run, types.none, _INT, _INT, _AS_GIVEN)
@_code_of(intrinsics.evaluate, types.UniTuple(_FLOAT, 2), _INT, _INT, _FLOAT)
def _call_kernel(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    function, state, argument = args
    returns = context.get_value_type(signature.return_type)
    kind = ir.FunctionType(returns, [BYTE_POINTER, argument.type])
    pointer = builder.inttoptr(function, kind.as_pointer())
    return builder.call(pointer, [builder.inttoptr(state, BYTE_POINTER), argument])


@_code_of(intrinsics.call, types.none, _INT)
def _call(context: Any, builder: Any, signature: Any, args: Any) -> None:
    builder.call(builder.inttoptr(args[0], ir.FunctionType(ir.VoidType(), []).as_pointer()), [])


@_code_of(intrinsics.bits_of, _INT, _FLOAT)
@_code_of(intrinsics.float_of, _FLOAT, _INT)
def _reinterpret(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.bitcast(args[0], context.get_value_type(signature.return_type))


def _item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return item_pointer(context, builder, signature.args[0], args[0], args[1])


@_code_of(intrinsics.latest, _INT, _AS_GIVEN, _INT)
def _latest(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.load_atomic(_item(context, builder, signature, args), "acquire", 8)


@_code_of(intrinsics.increment, types.none, _AS_GIVEN, _INT)
def _increment(context: Any, builder: Any, signature: Any, args: Any) -> None:
    builder.atomic_rmw("add", _item(context, builder, signature, args), WORD(1), "seq_cst")


@_code_of(intrinsics.claim, types.boolean, _AS_GIVEN, _INT, _INT)
def _claim(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    counter, following = _item(context, builder, signature, args), builder.add(args[2], WORD(1))
    return builder.extract_value(builder.cmpxchg(counter, args[2], following, "seq_cst"), 1)


_LANES = lanes.LANES_TYPE
_code_of(intrinsics.fade, _LANES, _AS_GIVEN, _AS_GIVEN, _INT, _LANES)(fading.fade)
_code_of(intrinsics.lanes, _LANES, _AS_GIVEN, _INT)(lanes.read)
_code_of(intrinsics.put_lanes, types.none, _AS_GIVEN, _INT, _LANES)(lanes.write)
_code_of(intrinsics.lesser_lanes, _LANES, _LANES, _LANES)(lanes.choice("<"))
_code_of(intrinsics.greater_lanes, _LANES, _LANES, _LANES)(lanes.choice(">"))
_code_of(intrinsics.any_below, types.boolean, _LANES, _LANES)(lanes.any_below)
_code_of(intrinsics.any_outside, types.boolean, _LANES, _LANES, _LANES)(lanes.any_outside)
register_jitable(forceinline=True, no_cfunc_wrapper=True, fastmath={"reassoc"})(intrinsics.total)
