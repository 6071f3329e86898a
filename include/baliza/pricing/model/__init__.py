"""The types that all calculators share: figures, snapshots, scopes and corrections."""
