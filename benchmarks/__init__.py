"""Speed, memory and calibration. Run each as `python -m benchmarks.NAME`; see docs/performance.md."""
