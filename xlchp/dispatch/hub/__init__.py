"""The energy hub: a year's operation as a linear programme, and the search over its sizes."""
