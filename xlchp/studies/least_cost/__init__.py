"""Strategy `least_cost`: the plan for a year, its bound and its reasons."""
