"""What leaves the desk: feeds, workbooks, reports and alerts."""
