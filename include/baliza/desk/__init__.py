"""The price desk: pages and an API inside Airflow's web server."""
