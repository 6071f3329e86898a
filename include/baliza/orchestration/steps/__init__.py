"""What the tasks do when they run. Parsing a DAG file imports none of this."""
