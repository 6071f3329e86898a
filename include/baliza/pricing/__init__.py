"""Works out prices from what a Book holds. No I/O, no clock, no Airflow."""
