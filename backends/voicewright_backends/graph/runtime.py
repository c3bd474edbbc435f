"""Running a graph with ONNX Runtime, as the players do."""

import os
from collections.abc import Callable

from voicewright_backends.contracts import Array


def load_graph(model: bytes) -> Callable[..., list[Array]]:
    """Return a function from a graph's inputs, by name, to its outputs."""
    # The library reports its use to its maker, unless this is set before it is imported.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    return lambda **inputs: list(session.run(None, inputs))
