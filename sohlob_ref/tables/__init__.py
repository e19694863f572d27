"""Tables as people save them, in; results as CSV, out."""

from sohlob_ref.tables._read import read_table
from sohlob_ref.tables._table import Table
from sohlob_ref.tables._write import write_csv

__all__ = ["Table", "read_table", "write_csv"]
