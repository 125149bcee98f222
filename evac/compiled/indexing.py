"""Array indices in kernels are unsigned.

With a signed index, numba tests for a negative value on every access, which also keeps loops from
being vectorised. So a kernel must not count from the end with a variable; the tests that run with
bounds checks would catch it.
"""

from typing import Any

from numba.core import compiler, ir, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.types.containers import BaseTuple, UniTuple
from numba.core.untyped_passes import LiteralPropagationSubPipelinePass
from numba.extending import intrinsic

from evac.compiled.shortcuts import KernelPasses


@intrinsic
def _unsigned(typing_context: Any, index: Any) -> Any:
    is_tuple = isinstance(index, BaseTuple)
    wanted = UniTuple(types.uintp, len(index)) if is_tuple else types.uintp
    return wanted(index), lambda context, builder, _, values: context.cast(builder, values[0], index, wanted)


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignedIndices(FunctionPass):
    _name = "evac_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            statements, block.body = block.body, []
            for statement in statements:
                access = statement.value if isinstance(statement, ir.Assign) else statement
                if isinstance(access, ir.SetItem) or (isinstance(access, ir.Expr) and access.op == "getitem"):
                    access.index = _call(block, _unsigned, access.index)
                block.append(statement)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True


def _call(block: Any, function: Any, argument: Any) -> Any:
    place = argument.loc
    callee, result = block.scope.redefine("$convert", place), block.scope.redefine("$index", place)
    block.append(ir.Assign(ir.Global("convert", function, place), callee, place))
    block.append(ir.Assign(ir.Expr.call(callee, [argument], (), place), result, place))
    return result


class KernelCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = KernelPasses(self.state)
        passes.add_pass_after(_UnsignedIndices, LiteralPropagationSubPipelinePass)
        passes.finalize()
        return [passes]
