"""Taking data in: fetch, inbox, archive, gate, store and quarantine."""
