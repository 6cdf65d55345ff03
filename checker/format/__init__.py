"""From bytes to a certificate: the schema, the reader, and the limits on size."""

import os

Source = str | os.PathLike[str] | bytes
