"""HTTP around the calculations: connections, callers, bodies, the documentation and telemetry."""
