-- Run once by psql when PostgreSQL first starts. Baliza's store is apart from Airflow's database.
\getenv airflow_password AIRFLOW_DB_PASSWORD
\getenv baliza_password BALIZA_DB_PASSWORD
CREATE ROLE airflow LOGIN PASSWORD :'airflow_password';
CREATE ROLE baliza LOGIN PASSWORD :'baliza_password';
CREATE DATABASE airflow OWNER airflow;
CREATE DATABASE baliza OWNER baliza;
REVOKE CONNECT ON DATABASE airflow, baliza FROM PUBLIC;
