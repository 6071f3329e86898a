"""The pages that any logged-in reader may open."""
