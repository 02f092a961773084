"""Run the list reader on text, without QGIS."""

import io

from gktm.core import SYSTEMS, Transformer
from gktm.core.lists.convert import convert_stream
from gktm.core.lists.options import ListOptions
from gktm.core.lists.reading.list_reader import ListReader
from gktm.core.lists.reading.list_table import TableSchema, cell_rows
from gktm.core.lists.reading.text_records import TextStream
from gktm.core.reporting.reporter import Reporter


class Heard(Reporter):
    def __init__(self):
        self.lines = []
        self.info = self.lines.append

    def warn(self, message):
        self.lines.append(f"warning: {message}")


def convert(
    data,
    source="d48gk",
    target="d96tm",
    fields=(),
    encoding="",
    decimals=None,
    heights=None,
    **more,
):
    """The converted list, the tally and the log."""
    output, heard = io.BytesIO(), Heard()
    stream = io.BytesIO(data if isinstance(data, bytes) else data.encode())
    transformer = Transformer(source, target, heights=heights)
    options = ListOptions(*fields, encoding=encoding, decimals=decimals, **more)
    tally = convert_stream(stream, output, transformer, options, heard)
    result = output.getvalue()
    return result if isinstance(data, bytes) else result.decode(), tally, "\n".join(heard.lines)


def table(text, source="d48gk"):
    """The fields' names, and then each row's values, as a layer would get them."""
    reader = ListReader(TextStream(io.BytesIO(text.encode())), SYSTEMS[source], ListOptions())
    schema, rows = TableSchema(reader), [cells for b in reader for _, cells in cell_rows(reader, b)]
    for cells in rows:
        schema.see(cells)
    columns = schema.columns()
    return [[column.name for column in columns], *(schema.values(r, columns) for r in rows)]
