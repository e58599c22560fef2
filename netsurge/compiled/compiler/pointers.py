"""Teaches numba two kinds of bare pointer: to a struct, and to a span of numbers or structs.

numba's own arrays carry a reference count and wrap negative indices, and its tuples are passed by
value. Both cost time in every call, and far more in compilation. These types do neither: an index
or slice must lie within the span, and Python keeps the memory alive. Set ``NUMBA_BOUNDSCHECK=1``
to abort on an index out of range.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.extending import lower_builtin, models, register_model

BYTE_POINTER = ir.IntType(8).as_pointer()
WORD = ir.IntType(64)


class StructType(types.Type):
    """A pointer to `size` bytes whose `fields` map a name to an offset and a type."""

    def __init__(self, name: str, size: int, fields: dict[str, tuple[int, Any]]) -> None:
        self.size, self.fields = size, fields
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, tuple(self.fields.items())


class SpanType(types.IterableType):
    """A pointer to, and a count of, consecutive numbers or structs."""

    def __init__(self, item: Any) -> None:
        self.item = item
        super().__init__(f"span({item})")

    @property
    def key(self) -> Any:
        return self.item

    @property
    def iterator_type(self) -> "CursorType":
        return CursorType(self)


class CursorType(types.SimpleIteratorType):
    """An iterator over a span."""

    def __init__(self, span: SpanType) -> None:
        self.span = span
        super().__init__(f"cursor({span})", span.item)

    @property
    def key(self) -> Any:
        return self.span


register_model(StructType)(models.OpaqueModel)


@register_model(SpanType)
class _SpanModel(models.StructModel):
    def __init__(self, manager: Any, kind: SpanType) -> None:
        super().__init__(manager, kind, [("data", types.voidptr), ("count", types.int64)])


@register_model(CursorType)
class _CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: CursorType) -> None:
        members = [("span", kind.span), ("index", types.EphemeralPointer(types.int64))]
        super().__init__(manager, kind, members)


@templates.infer_getattr
class _Fields(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:
        return struct.fields[name][1] if name in struct.fields else None


def _field_pointer(context: Any, builder: Any, struct: StructType, base: Any, name: str) -> Any:
    offset, kind = struct.fields[name]
    pointer = builder.gep(base, [WORD(offset)], inbounds=True)
    return builder.bitcast(pointer, context.get_data_type(kind).as_pointer())


@imputils.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: StructType, base: Any, name: str) -> Any:
    kind = struct.fields[name][1]
    pointer = _field_pointer(context, builder, struct, base, name)
    if not isinstance(kind, SpanType | StructType):
        return context.unpack_value(builder, kind, pointer)
    # A kernel cannot repoint a field. Saying so lets LLVM lift the load out of a loop.
    value = builder.load(pointer)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@imputils.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    struct, given = signature.args
    kind = struct.fields[name][1]
    pointer = _field_pointer(context, builder, struct, args[0], name)
    context.pack_value(builder, kind, context.cast(builder, args[1], given, kind), pointer)


@templates.infer_global(len)
class _Length(templates.AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        return types.int64(*args) if isinstance(args[0], SpanType) else None


@templates.infer_global(operator.getitem)
class _GetItem(templates.AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        span, index = args
        if isinstance(span, SpanType) and isinstance(index, types.Integer):
            return templates.signature(span.item, span, types.int64)
        if isinstance(span, SpanType) and isinstance(index, types.SliceType) and not index.has_step:
            return templates.signature(span, span, types.slice2_type)
        return None


@templates.infer_global(operator.setitem)
class _SetItem(templates.AbstractTemplate):
    def generic(self, args: Any, _: Any) -> Any:
        span, index, _ = args
        if isinstance(span, SpanType) and isinstance(index, types.Integer):
            return types.none(span, types.int64, span.item)
        return None


def _require(context: Any, builder: Any, index: Any, limit: Any) -> None:
    if context.enable_boundscheck:
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, limit)):
            nothing = ir.FunctionType(ir.VoidType(), [])
            builder.call(cgutils.get_or_insert_function(builder.module, nothing, "abort"), [])


def item_pointer(context: Any, builder: Any, kind: SpanType, span: Any, index: Any) -> Any:
    """Where an item of a span lies."""
    data = builder.extract_value(span, 0)
    if isinstance(kind.item, StructType):
        return builder.gep(data, [builder.mul(index, WORD(kind.item.size))], inbounds=True)
    items = builder.bitcast(data, context.get_data_type(kind.item).as_pointer())
    return builder.gep(items, [index], inbounds=True)


def _item(context: Any, builder: Any, kind: SpanType, span: Any, index: Any) -> Any:
    pointer = item_pointer(context, builder, kind, span, index)
    return pointer if isinstance(kind.item, StructType) else builder.load(pointer)


@lower_builtin(len, SpanType)
def _length(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.extract_value(args[0], 1)


@lower_builtin(operator.getitem, SpanType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    _require(context, builder, args[1], builder.extract_value(args[0], 1))
    return _item(context, builder, signature.args[0], *args)


@lower_builtin(operator.setitem, SpanType, types.Integer, types.Number)
def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    span, index, value = args
    _require(context, builder, index, builder.extract_value(span, 1))
    builder.store(value, item_pointer(context, builder, signature.args[0], span, index))
    return context.get_dummy_value()


@lower_builtin(operator.getitem, SpanType, types.SliceType)
def _get_slice(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    span, bounds = args[0], context.make_helper(builder, signature.args[1], args[1])
    count = builder.extract_value(span, 1)
    stop = builder.select(builder.icmp_signed("<", bounds.stop, count), bounds.stop, count)
    _require(context, builder, bounds.start, builder.add(stop, WORD(1)))
    data = item_pointer(context, builder, signature.args[0], span, bounds.start)
    part = builder.insert_value(span, builder.bitcast(data, BYTE_POINTER), 0)
    return builder.insert_value(part, builder.sub(stop, bounds.start), 1)


@lower_builtin("getiter", SpanType)
def _begin(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    cursor = context.make_helper(builder, signature.return_type)
    cursor.span, cursor.index = args[0], cgutils.alloca_once_value(builder, WORD(0))
    return cursor._getvalue()


@lower_builtin("iternext", CursorType)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    cursor = context.make_helper(builder, signature.args[0], args[0])
    index = builder.load(cursor.index)
    remains = builder.icmp_signed("<", index, builder.extract_value(cursor.span, 1))
    result.set_valid(remains)
    with builder.if_then(remains):
        result.yield_(_item(context, builder, signature.args[0].span, cursor.span, index))
        builder.store(builder.add(index, WORD(1), flags=["nsw"]), cursor.index)
