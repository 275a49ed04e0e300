"""Deterministic numerics behind the exact answers. Nothing here simulates."""
