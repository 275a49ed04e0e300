"""The dashboard: navigation, controls, charts and the live loop."""
