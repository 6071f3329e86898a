"""Publishing days, schedules and contract rolls."""
