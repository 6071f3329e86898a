from concurrent.futures import ThreadPoolExecutor

from baliza.orchestration.local import RestApi
from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME

pytestmark = ONE_AIRFLOW_AT_A_TIME
USERS, CLICKS = 4, 15


def test_changes_made_at_the_same_moment_do_not_freeze_airflow(airflow):
    def add_variables(user):
        api = RestApi(airflow.url, "admin", airflow.passwords["admin"])
        for click in range(CLICKS):
            api.call("POST", "variables", {"key": f"click-{user}-{click}", "value": "made"})

    with ThreadPoolExecutor(USERS) as pool:
        list(pool.map(add_variables, range(USERS)))
    made = airflow.api.call("GET", "variables?variable_key_pattern=click-")
    assert made["total_entries"] == USERS * CLICKS
