"""The words that the store keeps as codes, and that pages, reports and messages show in the reader's language."""

TERMS = {
    "flags": "approximate basis-changed carried dual-fuel estimate indicative outdated partial simulated single-source"
    " subsidised",
    "price statuses": "new restated corrected withdrawn",
    "fields": "low high vwa value average differential molecule window-fixed mtd delta",
    "methods": "bill bid-offer contract-average converted deals distance formula highest-cvu hourly judgement law mean"
    " midpoint month-to-date posted quarterly-reset reference reports republished tariff",
    "causes of a correction": "clerical calculation methodology submitter",
    "states of a report or an assessment": "published pending blocked late due provisional sign-off",
    "states of a file": "stored quarantined unused",
    "verdicts": "used held excluded",
    "types of submission": "deal bid offer freight",
    "gate results": "passed warned unreadable",
    "states of a source or an alert": "fresh stale failed sent waiting",
    "acts": "admit exclude approval correction release commentary retraction proposal"
    " second decline waiver discard withdraw issue-key revoke-key",
    "columns of the lists": "product company side status price destination timing closes buyer seller",
    "schedules": "daily us-daily weekly us-weekly fortnightly month-end retail gas-report references fridays"
    " saturdays sundays last-of-month every-day",
    "bases": "ex-mill ex-tank delivered in-tank rail barge truck",
}
