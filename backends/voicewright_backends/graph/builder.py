"""Writing an ONNX graph as NumPy-like expressions.

Only operators of opset 17 are used, with the types that ONNX Runtime 1.17 has kernels for: that is
the runtime of the Android apps. Whole numbers are int64, and `//` rounds towards zero.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np
import onnx
from numpy.typing import DTypeLike
from onnx import helper, numpy_helper

from voicewright_backends.contracts import Array

_OPSET, _IR_VERSION = 17, 8
_END = 2**62


class Tensor:
    """A value in a graph. An index may be a number, a slice, None, or a tensor of rows or flags."""

    # NumPy then leaves `array + tensor` to this class.
    __array_ufunc__ = None

    def __init__(self, graph: "Graph", name: str, dtype: DTypeLike) -> None:
        self.graph, self.name, self.dtype = graph, name, np.dtype(dtype)

    def op(self, kind: str, *others: "Operand", **attributes: Any) -> "Tensor":
        """Apply an operator whose operands and result all have this tensor's type."""
        return self.graph.op(kind, [self, *map(self.like, others)], self.dtype, **attributes)

    def like(self, other: "Operand") -> "Tensor":
        """Return a number, an array or a tensor as a tensor of this one's type."""
        if isinstance(other, Tensor):
            return other.astype(self.dtype)
        return self.graph.constant(np.asarray(other, self.dtype))

    def _with_integers(self, kind: str, *others: object, **attributes: Any) -> "Tensor":
        operands = [o if isinstance(o, Tensor) else self.graph.constant(o) for o in others]
        return self.graph.op(kind, [self, *operands], self.dtype, **attributes)

    def _compare(self, kind: str, other: "Operand") -> "Tensor":
        return self.graph.op(kind, [self, self.like(other)], np.bool_)

    def __add__(self, other: "Operand") -> "Tensor":
        return self.op("Add", other)

    def __sub__(self, other: "Operand") -> "Tensor":
        return self.op("Sub", other)

    def __rsub__(self, other: "Operand") -> "Tensor":
        return self.like(other) - self

    def __mul__(self, other: "Operand") -> "Tensor":
        return self.op("Mul", other)

    def __truediv__(self, other: "Operand") -> "Tensor":
        return self.op("Div", other)

    def __rtruediv__(self, other: "Operand") -> "Tensor":
        return self.like(other) / self

    __radd__, __rmul__, __floordiv__ = __add__, __mul__, __truediv__

    def __mod__(self, other: "Operand") -> "Tensor":
        return self.op("Mod", other)

    def __matmul__(self, other: "Operand") -> "Tensor":
        return self.op("MatMul", other)

    def __neg__(self) -> "Tensor":
        return self.op("Neg")

    def __and__(self, other: "Operand") -> "Tensor":
        return self.op("And", other)

    def __or__(self, other: "Operand") -> "Tensor":
        return self.op("Or", other)

    def __invert__(self) -> "Tensor":
        return self.op("Not")

    def __lt__(self, other: "Operand") -> "Tensor":
        return self._compare("Less", other)

    def __gt__(self, other: "Operand") -> "Tensor":
        return self._compare("Greater", other)

    def __le__(self, other: "Operand") -> "Tensor":
        return ~(self > other)

    def __ge__(self, other: "Operand") -> "Tensor":
        return ~(self < other)

    def equals(self, other: "Operand") -> "Tensor":
        return self._compare("Equal", other)

    def __bool__(self) -> bool:
        raise TypeError("a tensor has no value while its graph is built")

    def __getitem__(self, key: object) -> "Tensor":
        result, axis = self, 0
        for part in key if isinstance(key, tuple) else (key,):
            if part is None:
                result = result._with_integers("Unsqueeze", [axis])
            elif isinstance(part, Tensor) and part.dtype == np.bool_:
                result = result._with_integers("Compress", part, axis=axis)
            elif not isinstance(part, slice):
                result = result._with_integers("Gather", part, axis=axis)
            elif part.start is not None or part.stop is not None:
                ends = (
                    (0 if part.start is None else part.start),
                    (_END if part.stop is None else part.stop),
                )
                bounds = (end[None] if isinstance(end, Tensor) else [end] for end in ends)
                result = result._with_integers("Slice", *bounds, [axis])
            axis += not isinstance(part, int)
        return result

    def astype(self, dtype: DTypeLike) -> "Tensor":
        if self.dtype == dtype:
            return self
        return self.graph.op("Cast", [self], dtype, to=_onnx_type(dtype))

    @property
    def ints(self) -> "Tensor":
        return self.astype(np.int64)

    @property
    def floats(self) -> "Tensor":
        return self.astype(np.float32)

    @property
    def length(self) -> "Tensor":
        return self.graph.op("Shape", [self], np.int64)[0]

    @property
    def indices(self) -> "Tensor":
        return arange(self.length)

    def flatten(self) -> "Tensor":
        return self._with_integers("Reshape", [-1])

    def rows_of(self, *shape: int) -> "Tensor":
        """Give each row this shape. Unlike a size of -1, this works when there are no rows."""
        return self._with_integers("Reshape", [0, *shape])

    def maximum(self, other: "Operand") -> "Tensor":
        return self.op("Max", other)

    def minimum(self, other: "Operand") -> "Tensor":
        return self.op("Min", other)

    def clip(self, low: "Operand", high: "Operand") -> "Tensor":
        return self.maximum(low).minimum(high)

    def cumsum(self) -> "Tensor":
        return (self.ints if self.dtype == np.bool_ else self)._with_integers("CumSum", 0)

    def sum(self, axis: int = 0) -> "Tensor":
        numbers = self.ints if self.dtype == np.bool_ else self
        return numbers._with_integers("ReduceSum", [axis], keepdims=0)

    def argmax(self, axis: int = 0) -> "Tensor":
        return self.graph.op("ArgMax", [self], np.int64, axis=axis, keepdims=0)

    def look_up(self, table: Array | Sequence[Any]) -> "Tensor":
        """Return `table[self]`. Whole numbers are stored in the smallest type that holds them."""
        array = np.asarray(table)
        if array.dtype.kind not in "iu":
            return self.graph.constant(array)[self]
        reach = max(-int(array.min(initial=0)), int(array.max(initial=0)))
        small = next(t for t in (np.int8, np.int16, np.int32, np.int64) if reach <= np.iinfo(t).max)
        return self.graph.constant(array.astype(small))[self].ints


Operand = Tensor | Array | float | Sequence[float]


@dataclass
class _Scope:
    nodes: list[onnx.NodeProto] = field(default_factory=list)
    results: dict[tuple[object, ...], list[Tensor]] = field(default_factory=dict)
    constants: dict[tuple[object, ...], onnx.TensorProto] = field(default_factory=dict)


class Graph:
    def __init__(self) -> None:
        self._scopes, self._numbers = [_Scope()], count()
        self._inputs: list[onnx.ValueInfoProto] = []

    def _new(self, dtype: DTypeLike) -> Tensor:
        return Tensor(self, f"v{next(self._numbers)}", dtype)

    def input(self, name: str, dtype: DTypeLike, shape: Sequence[int | str]) -> Tensor:
        self._inputs.append(helper.make_tensor_value_info(name, _onnx_type(dtype), shape))
        return Tensor(self, name, dtype)

    def constant(self, value: object) -> Tensor:
        """Store a value once. Real numbers are single precision, unless in a 0-d array."""
        array = np.asarray(value)
        if array.dtype == np.float64 and (array.ndim or isinstance(value, float)):
            array = array.astype(np.float32)
        key, known = (array.dtype, array.shape, array.tobytes()), self._scopes[-1].constants
        if key not in known:
            known[key] = numpy_helper.from_array(array, self._new(array.dtype).name)
        return Tensor(self, known[key].name, array.dtype)

    def op(
        self, kind: str, inputs: Sequence[Tensor], dtype: DTypeLike, **attributes: Any
    ) -> Tensor:
        return self.ops(kind, inputs, [dtype], **attributes)[0]

    def ops(
        self, kind: str, inputs: Sequence[Tensor], dtypes: Sequence[DTypeLike], **attributes: Any
    ) -> list[Tensor]:
        """Add an operator that has an output for each of `dtypes`."""
        key, known = (
            (kind, *(one.name for one in inputs), *attributes.items()),
            self._scopes[-1].results,
        )
        # A runtime's time to load a graph grows quickly with its nodes, so none is repeated.
        if kind != "Loop" and key in known:
            return known[key]
        outputs = [self._new(dtype) for dtype in dtypes]
        if kind not in {"Loop", "Identity"}:
            known[key] = outputs
        names = [one.name for one in inputs], [one.name for one in outputs]
        self._scopes[-1].nodes.append(helper.make_node(kind, *names, **attributes))
        return outputs

    def loop(
        self,
        goes_on: Tensor,
        state: Sequence[Tensor],
        step: Callable[..., tuple[Tensor, Sequence[Tensor]]],
        first_piece: Tensor | None = None,
    ) -> list[Tensor]:
        """Repeat `step(*state)`, which returns whether to go on and the next state.

        With a `first_piece`, each step returns a piece after its state. The result then ends with
        all the pieces joined, which are copied only once.
        """
        has_pieces = first_piece is not None
        if first_piece is not None:
            state = [*state, self.op("SequenceConstruct", [first_piece], first_piece.dtype)]
        self._scopes.append(_Scope())
        inputs = [self._new(t) for t in (np.int64, np.bool_, *(one.dtype for one in state))]
        again, following = step(*inputs[2 : len(inputs) - has_pieces])
        outputs = [one.op("Identity") for one in (again, *following)]
        if has_pieces:
            outputs[-1] = inputs[-1].op("SequenceInsert", outputs[-1])

        def described(values: list[Tensor]) -> list[onnx.ValueInfoProto]:
            infos = [
                helper.make_tensor_value_info(v.name, _onnx_type(v.dtype), None) for v in values
            ]
            if has_pieces:
                kind = _onnx_type(values[-1].dtype)
                infos[-1] = helper.make_tensor_sequence_value_info(values[-1].name, kind, None)
            return infos

        given = described(inputs)
        for scalar in given[:2]:  # The count of steps and the condition must declare their shape.
            scalar.type.tensor_type.shape.SetInParent()
        body = self._close(self._scopes.pop(), given, described(outputs))
        unlimited = Tensor(self, "", np.int64)
        results = self.ops(
            "Loop", [unlimited, goes_on, *state], [s.dtype for s in state], body=body
        )
        if has_pieces:
            results[-1] = results[-1].op("ConcatFromSequence", axis=0)
        return results

    def model(
        self,
        outputs: Mapping[str, tuple[Tensor, Sequence[int | str]]],
        metadata: Mapping[str, str] | None = None,
    ) -> bytes:
        """Return the ONNX file. `outputs` gives the value and the shape of each, by name."""
        described, scope = [], self._scopes[0]
        for name, (value, shape) in outputs.items():
            scope.nodes.append(helper.make_node("Identity", [value.name], [name]))
            described.append(helper.make_tensor_value_info(name, _onnx_type(value.dtype), shape))
        model = helper.make_model(
            self._close(scope, self._inputs, described),
            opset_imports=[helper.make_opsetid("", _OPSET)],
            ir_version=_IR_VERSION,
            producer_name="Voicewright",
        )
        helper.set_model_props(model, dict(metadata or {}))
        return bytes(model.SerializeToString())

    def _close(
        self, scope: _Scope, inputs: list[onnx.ValueInfoProto], outputs: list[onnx.ValueInfoProto]
    ) -> onnx.GraphProto:
        """Leave out what no output needs. It would slow loading, and old runtimes warn of it."""
        needed, nodes = {output.name for output in outputs}, []
        for node in reversed(scope.nodes):
            if not needed.isdisjoint(node.output):
                nodes.append(node)
                needed.update(_inputs_of(node))
        constants = [one for one in scope.constants.values() if one.name in needed]
        return helper.make_graph(nodes[::-1], self._new(np.int64).name, inputs, outputs, constants)


def _inputs_of(node: onnx.NodeProto) -> Iterator[str]:
    yield from node.input
    for attribute in node.attribute:
        for inner in attribute.g.node:
            yield from _inputs_of(inner)


def _onnx_type(dtype: DTypeLike) -> int:
    return int(helper.np_dtype_to_tensor_dtype(np.dtype(dtype)))


def arange(stop: Tensor) -> Tensor:
    return stop.like(0).op("Range", stop, 1)


def full(length: Tensor, value: Array | float) -> Tensor:
    return length.graph.constant(value)._with_integers("Expand", length[None])


def concatenate(parts: Sequence[Operand], axis: int = 0) -> Tensor:
    """Join parts, which take the type of the first tensor among them."""
    model = next(part for part in parts if isinstance(part, Tensor))
    return model.like(parts[0]).op("Concat", *parts[1:], axis=axis)


def columns(parts: Sequence[Tensor]) -> Tensor:
    return concatenate([part[:, None] for part in parts], axis=1)


def where(condition: Tensor, yes: Operand, no: Operand) -> Tensor:
    graph = condition.graph
    model = next((one for one in (yes, no) if isinstance(one, Tensor)), None)
    model = graph.constant(yes) if model is None else model
    return graph.op("Where", [condition, model.like(yes), model.like(no)], model.dtype)
