"""Random streams, chunks and threads, the log-space tally, diagnostics and the verdict."""
