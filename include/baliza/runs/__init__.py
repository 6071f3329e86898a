"""Running reports: compute, gate, sign off, publish and restate."""
