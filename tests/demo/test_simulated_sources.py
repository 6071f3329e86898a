from baliza.demo.sources import SIMULATIONS, leaving_out_unsimulated
from baliza.kinds import KINDS
from baliza.settings import Settings
from baliza.workspace import Workspace


def test_each_simulation_is_named_for_a_source():
    assert SIMULATIONS.keys() <= {name for name, kind in KINDS.items() if not kind.is_desk_table}


def test_a_source_with_no_simulation_is_turned_off_in_the_demo(tmp_path, monkeypatch):
    def enabled_sources(home):
        (home / "catalog").mkdir(parents=True)
        (home / "catalog" / "demo.yaml").write_bytes(b"markets: {}\n" + leaving_out_unsimulated())
        return set(Workspace(Settings({"BALIZA_HOME": str(home)})).catalog.enabled_sources)

    with_all = enabled_sources(tmp_path / "all")
    monkeypatch.delitem(SIMULATIONS, "cbio")
    assert with_all - enabled_sources(tmp_path / "one-less") == {"cbio"}
