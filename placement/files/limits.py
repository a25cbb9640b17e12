"""The most that a file may hold. Each is well above real use, and checked before any slow work."""

MEGABYTE = 1024 * 1024

MAX_BYTES = 50 * MEGABYTE
MAX_UNZIPPED_BYTES = 150 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 702  # Column ZZ.
MAX_CELLS = 10_000_000
MAX_CELL_LENGTH = 10_000
MAX_HEADER_ROW = 50  # Rows with something in them, down to the column names.
MAX_ERRORS = 1_000  # Reading stops there.

# These fit the database's columns.
MAX_CASE_NUMBER_LENGTH = 60
MAX_NAME_LENGTH = 100  # Of an affiliate or a language.
MAX_FAMILY_SIZE = 100
MAX_SEQUENCE = 32_767
MAX_AGE = 120
MAX_AMOUNT = 1_000_000  # A capacity, or a need for a service.
MAX_SCORE = 999
