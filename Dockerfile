FROM apache/airflow:slim-3.3.2-python3.11

COPY --chown=airflow:root pyproject.toml requirements.txt README.md /tmp/baliza/
COPY --chown=airflow:root include /tmp/baliza/include
COPY --chown=airflow:root dags /tmp/baliza/dags
COPY --chown=airflow:root plugins /tmp/baliza/plugins

RUN pip install --no-cache-dir --compile -c /tmp/baliza/requirements.txt "/tmp/baliza[production]" \
    && cp -r /tmp/baliza/dags /tmp/baliza/plugins /opt/airflow/ \
    && mkdir -p /opt/airflow/baliza \
    && chmod g+rwx /opt/airflow/baliza \
    && rm -r /tmp/baliza
