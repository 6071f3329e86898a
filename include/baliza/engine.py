"""The version of the engine: the code that turns a snapshot and a catalog into prices."""

# Raise the number whenever the same inputs and catalog would give another price, and at no other time.
# `verify` takes a difference in a run of this engine for damage, and one in a run of another for a change of engine.
ENGINE = "3"
# The digest of this engine's prices on a fixed simulated market. tests/runs/test_engine.py checks it.
PRICES_DIGEST = "75ff4735699bf849"
