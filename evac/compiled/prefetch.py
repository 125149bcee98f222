"""Asking the processor for memory before it is needed."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload


def prefetch(row: object, offset: int) -> None:
    """The line at a byte offset into a row of a table, or into an array. Changes nothing but speed."""


@intrinsic
def _prefetch(typing_context: Any, row: Any, offset: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        start = values[0]
        if isinstance(row, types.Array):
            start = context.make_array(row)(context, builder, start).data
        address = builder.gep(builder.bitcast(start, cgutils.voidptr_t), [values[1]])
        for_reading, keep_near, is_data = map(cgutils.int32_t, (0, 3, 1))
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, for_reading, keep_near, is_data])
        return context.get_dummy_value()

    return types.void(row, types.intp), generate


@overload(prefetch, inline="always")
def _compile_prefetch(row, offset):  # type: ignore[no-untyped-def]  # numba compares the two signatures
    return lambda row, offset: _prefetch(row, offset)
