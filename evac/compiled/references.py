"""Named tuples of arrays, passed between kernels as one pointer.

Numba passes a tuple by value, seven machine words for each array in it. For the state of a run
that costs more than most kernels do, and it slows compiling down.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.types.containers import BaseNamedTuple
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, overload, register_model

Bundle = TypeVar("Bundle")


def by_reference(bundle: Bundle) -> Bundle:
    """Stands for `bundle` until the calling function returns. Its fields are read as before.

    Not for use in a loop: what it stands for must not change.
    """
    return bundle


class _Reference(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"Reference({bundle.instance_class.__name__})")

    @property
    def key(self) -> Any:
        return self.bundle

    def field_type(self, name: str) -> Any:
        field = self.bundle[self.bundle.fields.index(name)]
        return _Reference(field) if isinstance(field, BaseNamedTuple) else field


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.bundle).get_value_type().as_pointer())


@infer_getattr
class _ReferenceFields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field_type(name) if name in reference.bundle.fields else None


@lower_getattr_generic(_Reference)
def _load_field(context: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, reference.bundle.fields.index(name))
    return field if isinstance(reference.field_type(name), _Reference) else _load_constant(builder, field)


def _load_constant(builder: Any, address: Any) -> Any:
    """An array's address and shape never change. Told so, LLVM need not read them again after every store."""
    kind = address.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(address)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    value = kind(None)
    for place in range(len(kind.elements)):
        part = _load_constant(builder, cgutils.gep_inbounds(builder, address, 0, place))
        value = builder.insert_value(value, part, place)
    return value


@intrinsic
def _copy_to_stack(typing_context: Any, bundle: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        copy = cgutils.alloca_once_value(builder, arguments[0])
        # Empty assembly hands the address back as a new one, so that no constant is read before it is stored.
        return builder.asm(
            ir.FunctionType(copy.type, [copy.type]), "", "=r,0,~{memory}", [copy], side_effect=True
        )

    return _Reference(bundle)(bundle), generate


@overload(by_reference, inline="always")  # the copy has to live in the caller's frame
def _compile_by_reference(bundle):  # type: ignore[no-untyped-def]  # numba compares the two signatures
    return lambda bundle: _copy_to_stack(bundle)
