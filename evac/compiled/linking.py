"""Compiles each kernel once, and optimises them all together.

Left alone, numba optimises a function and generates its machine code again inside every caller, at
every depth, and once more for each mix of argument widths. For this many small kernels that takes
minutes. Here a kernel is only translated; the entry point that uses it links and optimises it.
This leans on numba's internals, which is why pyproject.toml bounds numba's version.
"""

from collections.abc import Callable
from inspect import signature
from typing import Any

from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.types.misc import unliteral
from numba.core.typing.templates import AbstractTemplate, infer_global

from evac.compiled.indexing import KernelCompiler
from evac.compiled.shortcuts import compiling_quickly

_WIDENED = {float: (types.Number, types.float64), int: (types.Integer, types.int64)}
_OPTIONS: dict[Callable[..., Any], dict[str, Any]] = {}


class _Part(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:  # numba would build a pipeline for those too
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)

    def finalize(self) -> None:
        self._finalized = True


class _Whole(JITCodeLibrary):
    def finalize(self) -> None:
        libraries = list(dict.fromkeys(self._linking_libraries))
        for library in libraries:  # the list grows as it is walked
            if isinstance(library, _Part):
                libraries += [
                    used for used in dict.fromkeys(library._linking_libraries) if used not in libraries
                ]
        parts = [library._final_module for library in libraries if isinstance(library, _Part)]
        for part in parts:
            self._final_module.link_in(part, preserve=True)
        for function in (function for part in parts for function in part.functions):
            if not function.is_declaration:
                self._final_module.get_function(function.name).linkage = "internal"
        self._linking_libraries: list[Any] = [
            library for library in libraries if not isinstance(library, _Part)
        ]
        super().finalize()


class EntryCompiler(compiler.Compiler):
    """The `pipeline_class` of functions that call kernels."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Whole(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        with compiling_quickly():
            return super().compile_extra(function)


def register_kernel(function: Callable[..., Any], options: dict[str, Any]) -> None:
    """Lets compiled code call `function`. Arguments annotated `float` or `int` become 64 bits wide."""
    _OPTIONS[function] = options
    register_choice(function, lambda _: function)


def register_choice(
    name: Callable[..., Any], choose: Callable[[tuple[Any, ...]], Callable[..., Any]]
) -> None:
    """Where compiled code calls `name`, it gets the kernel that `choose` picks for the arguments' types."""
    compiled: dict[tuple[Any, ...], Any] = {}

    class Call(AbstractTemplate):
        key = name

        def generic(self, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
            function = choose(arguments)
            hints = [parameter.annotation for parameter in signature(function).parameters.values()]
            widened = tuple(
                _widen(unliteral(kind), hint) for kind, hint in zip(arguments, hints, strict=True)
            )
            if widened not in compiled:
                compiled[widened] = _translate(function, widened, _OPTIONS[function])
            return compiled[widened].signature

        def get_impl_key(self, call: Any) -> Any:
            return compiled[call.args].fndesc

    infer_global(name, types.Function(Call))


def _widen(kind: Any, hint: Any) -> Any:
    family, wide = _WIDENED.get(hint, ((), None))
    return wide if isinstance(kind, family) else kind


def _translate(function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    flags = compiler.Flags()
    cpu_target.options.parse_as_flags(flags, options | {"nopython": True, "no_cpython_wrapper": True})
    flags.no_compile = True
    target = cpu_target.target_context
    library = _Part(target.codegen(), function.__qualname__)
    result = compiler.compile_extra(
        cpu_target.typing_context, target, function, arguments, None, flags, {}, library, KernelCompiler
    )
    target.insert_user_function(result.fndesc, result.fndesc, [library])
    return result
