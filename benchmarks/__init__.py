"""Speed and memory, measured. Each module runs as `python -m benchmarks.NAME`."""
