"""The facts that the store keeps: one class for each sort of input or editorial act.

Field names are the stored format. Add fields with defaults; never rename one.
"""
