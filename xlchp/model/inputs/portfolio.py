"""Many sites at once."""

from xlchp.model.tables import Table

TABLES: dict[str, Table] = {}
