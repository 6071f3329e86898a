"""Reading and checking that several publishers' files share."""
