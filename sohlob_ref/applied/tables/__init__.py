"""Tables as people save them, in; results as CSV, out."""

from sohlob_ref.applied.tables._frames import as_dataset as as_dataset, read_frame as read_frame
from sohlob_ref.applied.tables._options import LAYOUTS as LAYOUTS, ROLES as ROLES
from sohlob_ref.applied.tables._read import read_table
from sohlob_ref.applied.tables._table import Table, clean_label as clean_label
from sohlob_ref.applied.tables._write import (
    check_destination as check_destination,
    csv_files as csv_files,
    write_csv,
    write_together as write_together,
)

__all__ = ["Table", "read_table", "write_csv"]
