"""Distributions: density, tail, cumulant, and tilted and truncated draws."""
