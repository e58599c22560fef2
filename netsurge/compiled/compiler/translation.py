"""From a Python function with annotations to optimised LLVM code, by numba."""

import functools
from collections.abc import Callable
from typing import Any, get_args, get_origin

import numba
import numpy as np
from numba import types
from numba.extending import register_jitable

from netsurge.compiled.compiler import instructions as instructions
from netsurge.compiled.compiler.pointers import SpanType, StructType
from netsurge.compiled.struct import ARRAYS, Rows, storage
from netsurge.errors import InputError

# Fused multiply-add only: the other fast-math licences would hide a NaN or reorder a sum.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}
_SCALARS: dict[Any, Any] = {
    float: types.float64,
    int: types.int64,
    np.float32: types.float32,
    bool: types.boolean,
    type(None): types.none,
}


@functools.cache
def numba_type(annotation: Any) -> Any:
    """The compiled counterpart of an annotation."""
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if get_origin(annotation) is tuple:
        return types.Tuple([numba_type(member) for member in get_args(annotation)])
    storage(annotation)
    if annotation in ARRAYS or get_origin(annotation) is Rows:
        return SpanType(numba_type(ARRAYS.get(annotation) or get_args(annotation)[0]))
    offsets, name = (
        annotation.dtype.fields or {},
        f"{annotation.__module__}.{annotation.__qualname__}",
    )
    fields = {field: (offsets[field][1], numba_type(k)) for field, k in annotation._kinds.items()}
    return StructType(name, annotation.dtype.itemsize, fields)


def allow_inlining(function: Callable[..., Any]) -> None:
    """Let kernels call it."""
    register_jitable(forceinline=True, no_cfunc_wrapper=True, **_OPTIONS)(function)


def translate(function: Callable[..., Any], takes: list[Any], returns: Any) -> Any:
    """A numba ``cfunc``."""
    if numba.config.DISABLE_JIT:
        raise InputError("netsurge cannot run uncompiled. Unset NUMBA_DISABLE_JIT.")
    try:
        return numba.cfunc(numba_type(returns)(*map(numba_type, takes)), **_OPTIONS)(function)
    except numba.core.errors.NumbaError as error:
        name = f"{function.__module__}.{function.__qualname__}"
        raise InputError(f"numba cannot compile the kernel {name}:\n{error}") from None
