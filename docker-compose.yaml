# Baliza on PostgreSQL and Celery. First run `python3 deploy/make_env.py`; see docs/deployment.md.
name: baliza

x-airflow: &airflow
  image: baliza:local
  pull_policy: never  # `init` builds it
  user: ${AIRFLOW_UID:-50000}:0
  restart: unless-stopped
  logging: {driver: local, options: {max-size: 20m, max-file: "3"}}
  env_file: .env
  environment: &environment
    # These two are in .env for other services.
    POSTGRES_PASSWORD: ""
    ADMIN_PASSWORD: ""
    AIRFLOW__CORE__EXECUTOR: CeleryExecutor
    AIRFLOW__CORE__AUTH_MANAGER: airflow.providers.fab.auth_manager.fab_auth_manager.FabAuthManager
    AIRFLOW__CORE__LOAD_EXAMPLES: "false"
    AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: ${START_PAUSED:-false}
    # No more than the workers' slots: priorities order the scheduler's queue, and not Celery's.
    AIRFLOW__CORE__PARALLELISM: ${PARALLELISM:-4}
    AIRFLOW__CORE__FERNET_KEY: ${FERNET_KEY:?run deploy/make_env.py}
    AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: &airflow-db postgresql+psycopg2://airflow:${AIRFLOW_DB_PASSWORD:?run deploy/make_env.py}@postgres:5432/airflow
    AIRFLOW__CELERY__RESULT_BACKEND: db+postgresql+psycopg2://airflow:${AIRFLOW_DB_PASSWORD:?}@postgres:5432/airflow
    AIRFLOW__CELERY__BROKER_URL: redis://:${REDIS_PASSWORD:?run deploy/make_env.py}@redis:6379/0
    AIRFLOW__CELERY__WORKER_CONCURRENCY: "2"
    AIRFLOW__API__BASE_URL: ${PUBLIC_URL:-http://localhost:8080}
    AIRFLOW__API__SECRET_KEY: ${API_SECRET_KEY:?run deploy/make_env.py}
    AIRFLOW__API_AUTH__JWT_SECRET: ${JWT_SECRET:?run deploy/make_env.py}
    AIRFLOW__DAG_PROCESSOR__MIN_FILE_PROCESS_INTERVAL: "120"
    BALIZA_HOME: /opt/airflow/baliza
    BALIZA_DB_URL: ${BALIZA_DB_URL:-postgresql://baliza:${BALIZA_DB_PASSWORD:?run deploy/make_env.py}@postgres:5432/baliza}
    BALIZA_AIRFLOW_DB_URL: *airflow-db
  volumes:
    - home:/opt/airflow/baliza
    - logs:/opt/airflow/logs
    # A missing folder stops the start: an empty one in its place would drop the desk's overrides unseen.
    - {type: bind, source: "${DESK_FOLDER:-./desk-files}/inbox", target: /opt/airflow/baliza/inbox, bind: &must-exist {create_host_path: false}}
    - {type: bind, source: "${DESK_FOLDER:-./desk-files}/output", target: /opt/airflow/baliza/output, bind: *must-exist}
    - {type: bind, source: "${DESK_FOLDER:-./desk-files}/catalog", target: /opt/airflow/baliza/catalog, bind: *must-exist}
  depends_on:
    init: {condition: service_completed_successfully}

x-checked: &checked {interval: 30s, timeout: 20s, retries: 5, start_period: 60s}

services:
  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run deploy/make_env.py}
      AIRFLOW_DB_PASSWORD: ${AIRFLOW_DB_PASSWORD:?}
      BALIZA_DB_PASSWORD: ${BALIZA_DB_PASSWORD:?}
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./deploy/databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    healthcheck:
      {test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres], interval: 5s, timeout: 5s, retries: 20}

  redis:
    image: redis:7.2
    restart: unless-stopped
    command: [redis-server, --appendonly, "yes", --requirepass, "${REDIS_PASSWORD:?}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?}
    volumes:
      - redis:/data
    healthcheck:
      {test: [CMD-SHELL, "redis-cli ping | grep -q PONG"], interval: 5s, timeout: 5s, retries: 20}

  init:
    <<: *airflow
    build: .
    pull_policy: build
    restart: "no"
    environment:
      <<: *environment
      ADMIN_PASSWORD: ${ADMIN_PASSWORD:?run deploy/make_env.py}
    command:
      - bash
      - -c
      - >-
        airflow db migrate
        && airflow users create --username admin --role Admin --firstname Baliza --lastname Admin
        --email admin@example.invalid --password "$$ADMIN_PASSWORD"
        && baliza doctor --offline
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}

  api-server:
    <<: *airflow
    command: [api-server, --proxy-headers]
    environment:
      <<: *environment
      # A proxy on the host reaches the container from Docker's own network.
      FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1,172.16.0.0/12}
    ports:
      - ${BIND_ADDRESS:-127.0.0.1}:8080:8080
    healthcheck: {<<: *checked, test: [CMD, curl, --fail, --silent, "http://localhost:8080/api/v2/monitor/health"]}

  scheduler:
    <<: *airflow
    command: [scheduler]
    healthcheck: {<<: *checked, test: [CMD, airflow, jobs, check, --job-type, SchedulerJob, --local]}

  dag-processor:
    <<: *airflow
    command: [dag-processor]
    environment:
      <<: *environment
      BALIZA_PRELOAD: dags
    healthcheck: {<<: *checked, test: [CMD, airflow, jobs, check, --job-type, DagProcessorJob, --local]}

  triggerer:
    <<: *airflow
    command: [triggerer]
    healthcheck: {<<: *checked, test: [CMD, airflow, jobs, check, --job-type, TriggererJob, --local]}

  worker:
    <<: *airflow
    command: [celery, worker]
    environment:
      <<: *environment
      BALIZA_PRELOAD: tasks
      AIRFLOW__CORE__LAZY_LOAD_PLUGINS: "false"  # the plugin preloads
      DUMB_INIT_SETSID: "0"  # lets a worker finish its tasks when it is stopped
    stop_grace_period: 2m
    deploy:
      replicas: ${WORKERS:-2}
    healthcheck:
      <<: *checked
      # It asks through the broker alone. With Airflow's own app, each check would load Airflow and all of Baliza.
      test:
        - CMD-SHELL
        - CELERY_BROKER_URL="$$AIRFLOW__CELERY__BROKER_URL" celery inspect ping --timeout 10 --destination "celery@$$HOSTNAME"

volumes:
  postgres:
  redis:
  home:
  logs:
