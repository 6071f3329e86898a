"""Where each price stands, and why. Runs, `status`, alerts, pages and reports all show this one answer."""
