from tests.support.airflow import ONE_AIRFLOW_AT_A_TIME

pytestmark = ONE_AIRFLOW_AT_A_TIME


def test_a_backfill_of_july_2024_publishes_the_references_and_the_gap_through_the_fetchers(operator, desk):
    runs = operator.backfill("references", "2024-07-01", "2024-07-31")
    assert runs == {f"2024-07-{day:02}": "success" for day in (3, 10, 17, 24, 31)}
    assert desk.prices("reference.anp.parity.gasoline.santos", "2024-07-05") == {"value BRL/l": "3.398303"}
    assert desk.prices("reference.anp.pump.gasoline.brazil", "2024-07-06") == {"value BRL/l": "5.85"}
    assert desk.prices("gap.import-parity.diesel-s10.paulinia", "2024-07-05") == {
        "value BRL/l": "-0.7177",
        "value pct": "-16.89",
    }
    assert desk.prices("gap.import-parity.gasoline.paulinia", "2024-07-12")["value BRL/l"] == "-0.3933"
    assert (desk.home / "output/references/2024-07-17/weekly-pt.html").exists()
