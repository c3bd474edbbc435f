"""The export for Piper and sherpa-onnx: the front end and the voice as one ONNX graph."""
