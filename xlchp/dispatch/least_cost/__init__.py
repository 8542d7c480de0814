"""Least-cost operation: each hour solved exactly, under caps on grid draw that a search chooses."""
