from baliza.runs.reports import Backlog


def played(reads, seconds, chunk_count):
    """When two workers would end, and when each step would start and end, by report."""
    backlog = Backlog(reads, chunk_count)
    clock = 0
    ends = {}
    steps = {report: [] for report in reads}
    while backlog.unfinished:
        while len(ends) < 2 and (report := backlog.next_report(ends)):
            ends[report] = clock + seconds[report]
            steps[report].append((clock, ends[report]))
        report = min(ends, key=ends.get)
        clock = ends.pop(report)
        backlog.note_done(report, seconds[report])
    return clock, steps


def test_a_long_report_is_not_kept_waiting_by_the_short_one_that_it_reads():
    seconds = {"gas": 3, "latin": 3, "bio": 1, "motor": 8}
    clock, steps = played({"gas": [], "latin": [], "bio": [], "motor": ["bio"]}, seconds, chunk_count=10)
    assert [len(each) for each in steps.values()] == [11] * 4
    assert all(start >= end for (start, _), (_, end) in zip(steps["motor"][:10], steps["bio"], strict=False))
    assert min(each[10][0] for each in steps.values()) >= max(each[9][1] for each in steps.values())
    assert clock <= 1.15 * 11 * seconds["motor"]


def test_reports_that_read_each_other_still_end():
    _, steps = played({"one": ["other"], "other": ["one"]}, {"one": 1, "other": 2}, chunk_count=3)
    assert [len(each) for each in steps.values()] == [4, 4]
