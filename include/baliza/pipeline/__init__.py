"""The steps: ingest, check, compute, publish, restate. The DAGs and the command line both call these."""
