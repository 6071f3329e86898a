"""Timetables and task builders for the DAG files, and a local Airflow."""
