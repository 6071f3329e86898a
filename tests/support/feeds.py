import csv

KEY = ("date", "series", "period", "field", "unit")


def subscriber_holds(desk, report):
    """What applying a report's feed files in name order leaves."""
    held = {}
    for path in sorted((desk.home / "output" / report / "feed").glob("*.csv")):
        for row in csv.DictReader(path.read_text().splitlines()):
            held[tuple(row[name] for name in KEY)] = row
    return [held[key] for key in sorted(held) if held[key]["status"] != "withdrawn"]
