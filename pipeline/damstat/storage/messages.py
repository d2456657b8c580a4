"""The warnings about stored files."""

from damstat.core.notices import Message


class Warn(Message):
    SHIPPED_FILE_EDITED = "data/raw/{file} is not the file that its provenance describes: it has been edited."
    DOWNLOAD_LENGTH_UNKNOWN = (
        "The server did not say how long the file is. Check that {rows:,} rows are the whole inventory."
    )
