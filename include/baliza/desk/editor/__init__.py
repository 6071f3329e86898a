"""The pages on which editors review, decide and correct."""
