"""Industrial screening."""

from xlchp.model.tables import Table

TABLES: dict[str, Table] = {}
