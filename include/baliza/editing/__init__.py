"""What an editor does: decide, judge, approve, correct and preview."""
