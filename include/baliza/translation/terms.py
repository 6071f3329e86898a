"""The words that the store keeps as codes. `term` shows one in the reader's language."""

from baliza.messages import marked

# fmt: off
TERMS = (
    # Flags
    marked("approximate"), marked("basis-changed"), marked("carried"), marked("dual-fuel"), marked("estimate"),
    marked("indicative"), marked("outdated"), marked("partial"), marked("simulated"), marked("single-source"),
    marked("subsidised"), marked("confidential"),
    # Price statuses
    marked("new"), marked("restated"), marked("corrected"), marked("withdrawn"),
    # Fields
    marked("low"), marked("high"), marked("vwa"), marked("value"), marked("average"), marked("differential"),
    marked("molecule"), marked("window-fixed"), marked("mtd"), marked("delta"),
    # Methods
    marked("bill"), marked("bid-offer"), marked("contract-average"), marked("converted"), marked("deals"),
    marked("distance"), marked("formula"), marked("highest-cvu"), marked("hourly"), marked("judgement"), marked("law"),
    marked("mean"), marked("midpoint"), marked("month-to-date"), marked("posted"), marked("quarterly-reset"),
    marked("reference"), marked("reports"), marked("republished"), marked("tariff"),
    # Causes of a correction
    marked("clerical"), marked("calculation"), marked("methodology"), marked("submitter"),
    # States of a report or an assessment
    marked("published"), marked("pending"), marked("blocked"), marked("late"), marked("due"), marked("provisional"),
    marked("incomplete"), marked("moot"), marked("no inputs"),
    marked("sign-off"),
    # States of a file
    marked("stored"), marked("quarantined"), marked("unused"),
    # Verdicts
    marked("used"), marked("held"), marked("excluded"),
    # Types of submission
    marked("deal"), marked("bid"), marked("offer"), marked("freight"),
    # Gate results
    marked("passed"), marked("warned"), marked("unreadable"),
    # States of a source or an alert
    marked("fresh"), marked("stale"), marked("failed"), marked("sent"), marked("waiting"), marked("sending"),
    marked("no route"),
    # Acts
    marked("admit"), marked("exclude"), marked("approval"), marked("correction"), marked("release"),
    marked("commentary"), marked("retraction"), marked("proposal"), marked("second"), marked("decline"),
    marked("waiver"), marked("discard"), marked("withdraw"), marked("issue-key"), marked("revoke-key"),
    marked("set-aside"), marked("enter"), marked("amend"), marked("cancel"), marked("upload"), marked("load"),
    # Columns of the lists
    marked("product"), marked("company"), marked("side"), marked("status"), marked("price"), marked("destination"),
    marked("timing"), marked("closes"), marked("buyer"), marked("seller"),
    # Schedules
    marked("daily"), marked("us-daily"), marked("weekly"), marked("us-weekly"), marked("fortnightly"),
    marked("month-end"), marked("retail"), marked("gas-report"), marked("references"), marked("fridays"),
    marked("saturdays"), marked("sundays"), marked("last-of-month"), marked("every-day"),
    # Bases
    marked("ex-mill"), marked("ex-tank"), marked("delivered"), marked("in-tank"), marked("rail"), marked("barge"),
    marked("truck"),
    # What an unknown name was taken for
    marked("argument"), marked("assessed series"), marked("column"), marked("constant"), marked("date order"),
    marked("expectation"), marked("input"), marked("kind"), marked("market"), marked("method"), marked("mill"),
    marked("mill or place"), marked("place"), marked("profile"), marked("reference source"), marked("report"),
    marked("roll"), marked("schedule"), marked("series"), marked("stored file"),
)
# fmt: on
