"""Works out prices from a catalog and a snapshot of the store. It does no I/O, and uses no clock and no Airflow."""
