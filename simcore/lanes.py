"""Sixteen float32 numbers that kernels treat as one, so that a person meets all neighbours at once.

Left to itself, LLVM does not vectorise a loop over a short list of neighbours. `Lanes` is its vector type
made usable from numba; LLVM splits it to fit whatever processor it compiles for. Arithmetic works as on
numbers, and mixes with them. A comparison gives 1 or 0 in each lane. These functions exist only in kernels.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 16
Lanes = Any  # in annotations

_INT = ir.IntType(32)
_FLOATS, _INTS, _BITS = (ir.VectorType(kind, WIDTH) for kind in (ir.FloatType(), _INT, ir.IntType(1)))
_FAST = ("contract", "arcp", "nsz")


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


_LANES = _LanesType()


def _shuffle(builder: Any, one: Any, other: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.Constant(ir.VectorType(_INT, len(order)), order))


def _operands(context: Any, builder: Any, signature: Any, values: Any) -> list[Any]:
    """The arguments as vectors, with a number repeated in every lane."""
    vectors = []
    for value, kind in zip(values, signature.args, strict=True):
        if kind != _LANES:
            number = context.cast(builder, value, kind, types.float32)
            first = builder.insert_element(_FLOATS(None), number, _INT(0))
            value = _shuffle(builder, first, first, [0] * WIDTH)
        vectors.append(value)
    return vectors


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _define(function: Any, emit: Callable[..., Any], arity: int, result: Any = _LANES) -> None:
    """Teach numba a function whose arguments are Lanes or numbers, at least one being Lanes."""

    def result_of(*kinds: Any) -> Any:
        fits = all(kind == _LANES or isinstance(kind, types.Number | types.Boolean) for kind in kinds)
        return result if fits and _LANES in kinds else None

    typers = (lambda a: result_of(a), lambda a, b: result_of(a, b), lambda a, b, c: result_of(a, b, c))
    type_callable(function)(lambda context: typers[arity - 1])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_operands(context, builder, signature, values))

    for pattern in range(1, 2**arity):
        choices: list[tuple[Any, ...]] = [()]
        for place in range(arity):
            kinds = (_LanesType,) if pattern >> place & 1 else (types.Number, types.Boolean)
            choices = [(*chosen, kind) for chosen in choices for kind in kinds]
        for chosen in choices:
            lower_builtin(function, *chosen)(lower)


def _function(emit: Callable[..., Any], arity: int, result: Any = _LANES) -> Any:
    def function(*arguments: Any) -> Any:
        raise NotImplementedError("only kernels can call this")

    _define(function, emit, arity, result)
    return function


def _is_set(builder: Any, mask: Any) -> Any:
    return builder.fcmp_ordered("!=", mask, _FLOATS(None))


def _count_set(builder: Any, mask: Any) -> Any:
    bits = builder.bitcast(_is_set(builder, mask), ir.IntType(WIDTH))
    return builder.zext(builder.ctpop(bits), ir.IntType(64))


def _lesser(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", one, other), one, other)


def _greater(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", one, other), one, other)


def _folded(combine: Callable[..., Any]) -> Callable[..., Any]:
    def emit(builder: Any, vector: Any) -> Any:
        while (half := vector.type.count // 2) >= 1:
            halves = [_shuffle(builder, vector, vector, list(range(at, at + half))) for at in (0, half)]
            vector = combine(builder, *halves)
        return builder.extract_element(vector, _INT(0))

    return emit


def _exp(builder: Any, x: Any) -> Any:
    """2^n times a polynomial for the rest; right to 1 part in 100,000."""

    def everywhere(value: float) -> Any:
        return _FLOATS([value] * WIDTH)

    x = _lesser(builder, _greater(builder, x, everywhere(-60.0)), everywhere(60.0))
    power = builder.fmul(x, everywhere(1.4426950408889634))
    whole = _call(builder, f"llvm.rint.v{WIDTH}f32", _FLOATS, power)
    rest = builder.fsub(power, whole)
    series = everywhere(0.00133336)
    for coefficient in (0.00961813, 0.05550411, 0.24022651, 0.69314718, 1.0):
        series = builder.fadd(builder.fmul(series, rest, flags=_FAST), everywhere(coefficient), flags=_FAST)
    exponent = builder.shl(builder.fptosi(whole, _INTS), _INTS([23] * WIDTH))
    return builder.bitcast(builder.add(builder.bitcast(series, _INTS), exponent), _FLOATS)


for _operator, _name in (
    (operator.add, "fadd"),
    (operator.sub, "fsub"),
    (operator.mul, "fmul"),
    (operator.truediv, "fdiv"),
):
    _define(_operator, lambda builder, a, b, name=_name: getattr(builder, name)(a, b, flags=_FAST), 2)
for _operator, _name in ((operator.lt, "<"), (operator.gt, ">")):
    _define(
        _operator,
        lambda builder, a, b, name=_name: builder.uitofp(builder.fcmp_ordered(name, a, b), _FLOATS),
        2,
    )
_define(operator.and_, lambda b, one, other: b.uitofp(b.and_(_is_set(b, one), _is_set(b, other)), _FLOATS), 2)
_define(operator.neg, lambda builder, a: builder.fneg(a), 1)
_define(abs, lambda builder, a: _call(builder, f"llvm.fabs.v{WIDTH}f32", _FLOATS, a), 1)

sqrt = _function(lambda builder, a: _call(builder, f"llvm.sqrt.v{WIDTH}f32", _FLOATS, a), 1)
floor = _function(lambda builder, a: _call(builder, f"llvm.floor.v{WIDTH}f32", _FLOATS, a), 1)
exp = _function(_exp, 1)
lesser = _function(_lesser, 2)
greater = _function(_greater, 2)
where = _function(lambda builder, mask, yes, no: builder.select(_is_set(builder, mask), yes, no), 3)
total = _function(_folded(lambda builder, a, b: builder.fadd(a, b)), 1, types.float32)
least = _function(_folded(_lesser), 1, types.float32)
count = _function(_count_set, 1, types.int64)


def _address(context: Any, builder: Any, kind: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(kind)(context, builder, array).data, [index])


@intrinsic
def numbered(typing: Any) -> Any:
    """0, 1, 2 and so on."""
    return _LANES(), lambda *unused: _FLOATS([float(lane) for lane in range(WIDTH)])


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """array[start : start + WIDTH], of a contiguous float32 array that is long enough."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, array, *values)
        return builder.load(builder.bitcast(address, _FLOATS.as_pointer()), align=4)

    return _LANES(array, types.intp), emit


@intrinsic
def append_where(typing: Any, array: Any, start: Any, mask: Any, lanes: Any) -> Any:
    """Write the lanes of a mask side by side from `start`. All WIDTH places from there may be overwritten."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        name = f"llvm.experimental.vector.compress.v{WIDTH}f32"
        chosen = _is_set(builder, values[2])
        packed = _call(builder, name, _FLOATS, values[3], chosen, ir.Constant(_FLOATS, ir.Undefined))
        address = _address(context, builder, array, *values[:2])
        builder.store(packed, builder.bitcast(address, _FLOATS.as_pointer()), align=4)

    return types.void(array, types.intp, _LANES, _LANES), emit


@intrinsic
def gather(typing: Any, records: Any, indices: Any) -> Any:
    """A Lanes for each of the eight float32 fields of records[indices[:WIDTH]]."""
    result = types.UniTuple(_LANES, 8)

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        rows = []
        for lane in range(WIDTH):
            index = builder.load(_address(context, builder, indices, values[1], _INT(lane)))
            address = _address(context, builder, records, values[0], index)
            rows.append(
                builder.load(builder.bitcast(address, ir.VectorType(ir.FloatType(), 8).as_pointer()), align=4)
            )
        # Splitting a sequence into its even and odd places three times transposes it.
        parts = [_shuffle(builder, rows[at], rows[at + 1], list(range(WIDTH))) for at in range(0, WIDTH, 2)]
        for _ in range(3):
            parts = [
                _shuffle(builder, parts[at], parts[at + 1], list(range(first, 2 * WIDTH, 2)))
                for first in (0, 1)
                for at in range(0, 8, 2)
            ]
        return context.make_tuple(builder, result, parts)

    return result(records, indices), emit


@intrinsic(prefer_literal=True)
def scratch(typing: Any, size: Any, kind: Any) -> Any:
    """An unset array of constant size on the stack, for code that cannot allocate. Never return it."""
    result = types.Array(kind.dtype, 1, "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = context.get_data_type(kind.dtype)
        array = context.make_array(result)(context, builder)
        length, width = (
            cgutils.intp_t(value) for value in (size.literal_value, context.get_abi_sizeof(item))
        )
        data = cgutils.alloca_once(builder, item, size.literal_value)
        context.populate_array(
            array, data=data, shape=[length], strides=[width], itemsize=width, meminfo=None
        )
        return array._getvalue()

    return result(size, kind), emit


@intrinsic
def store(typing: Any, array: Any, start: Any, lanes: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _address(context, builder, array, *values[:2])
        builder.store(values[2], builder.bitcast(address, _FLOATS.as_pointer()), align=4)

    return types.void(array, types.intp, _LANES), emit


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Start fetching an element of a contiguous array, counted as if it were flat, into the cache."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = builder.bitcast(_address(context, builder, array, *values), cgutils.voidptr_t)
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _INT(0), _INT(3), _INT(1))

    return types.void(array, types.intp), emit
