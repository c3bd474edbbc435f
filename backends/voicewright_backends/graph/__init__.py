"""ONNX graphs: a builder, and the neural voice and its vocoder written with it."""
