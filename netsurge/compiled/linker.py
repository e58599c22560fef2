"""Turns LLVM code into object code for this processor, and loads that into the process."""

import contextlib
import functools
import re
import sys
from typing import Any

import llvmlite
from llvmlite import binding as llvm

CAN_LOAD = sys.platform != "win32"
"""On Windows, numba supplies some of the C library, which kept code would lack."""
_C_LIBRARY = re.compile(
    r"llvm\..*|abort|a?(sin|cos|tan)h?|atan2|sqrt|cbrt|pow|hypot|erf|exp(m1)?|log(2|10|1p)?"
)
"""All that kept code may call. Anything else would be numba's, which a later process lacks."""
_RAISING = re.compile(
    r"^declare ([^@]*@(?:Py\w+|NRT_Free|numba_(?:gil|unpickle|do_raise|runtime)\w*)\(.*\)).*$", re.M
)
"""The functions by which numba would report an exception, which our kernels never raise."""


@functools.cache
def host() -> tuple[str, ...]:
    """All that object code depends on: the system, the processor, its features, and the versions
    of llvmlite and LLVM."""
    features = ""
    with contextlib.suppress(RuntimeError):
        features = llvm.get_host_cpu_features().flatten()
    versions = llvmlite.__version__, ".".join(map(str, llvm.llvm_version_info))
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features, *versions


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, processor, features, *_ = host()
    return llvm.Target.from_triple(triple).create_target_machine(
        processor, features, opt=3, codemodel="jitdefault", jit=True
    )


def _inline(module: Any) -> None:
    """Write a kernel into numba's wrapper for it, so that a call of it is one call and not two.
    An llvmlite that lacks the means keeps both."""
    passes: Any = getattr(llvm, "create_new_module_pass_manager", lambda: None)()
    if hasattr(passes, "add_always_inliner_pass") and hasattr(passes, "add_sroa_pass"):
        passes.add_always_inliner_pass()
        passes.add_sroa_pass()
        passes.run(module, llvm.create_pass_builder(_machine(), llvm.PipelineTuningOptions()))


def object_code(source: str, entry: str, name: str) -> bytes | None:
    """The module `source`, with its function `entry` under this `name`. None if it could not be
    loaded without numba."""
    trap = "" if "@llvm.trap" in source else "\ndeclare void @llvm.trap()"
    stop = r"define internal \1 { call void @llvm.trap() unreachable }"
    source = _RAISING.sub(stop, source).replace("{ noinline }", "{ alwaysinline }")
    module = llvm.parse_assembly(source + trap)
    if not all(_C_LIBRARY.fullmatch(f.name) for f in module.functions if f.is_declaration):
        return None
    for function in module.functions:
        if function.name == entry:
            function.name = name
        elif not function.is_declaration:
            function.linkage = "internal"
    _inline(module)
    return _machine().emit_object(module)


@functools.cache
def _engine() -> Any:
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())


def address_of(code: bytes, name: str) -> int:
    """Load object code for good, and give the address of a function in it."""
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return int(engine.get_function_address(name))
