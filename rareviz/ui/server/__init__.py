"""The process that serves the dashboard: its routes, its start and how it shares its time."""
