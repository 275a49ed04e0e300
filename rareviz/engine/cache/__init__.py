"""Compiled kernels on disk, and the process that compiles them for a server."""
