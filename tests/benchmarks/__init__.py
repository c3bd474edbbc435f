"""Long measurements, run by `./run benchmark NAME`."""
