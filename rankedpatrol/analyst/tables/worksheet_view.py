"""What the layout of a worksheet means for its table: hidden cells, and merged headings."""

import numpy as np

from rankedpatrol.analyst.tables.findings import listing
from rankedpatrol.analyst.tables.sheet import Sheet
from rankedpatrol.analyst.tables.workbook_layout import Layout


def note_hidden(sheet: Sheet, layout: Layout) -> None:
    hidden = np.zeros(layout.height + 1, np.bool_)
    for rows in layout.hidden_rows:
        hidden[rows.start + 1 : rows.stop + 1] = True
    sheet.caution("hidden or filtered out, but read all the same: {}.", hidden[sheet.rows])
    titles = [
        title for k in layout.hidden_columns for title in sheet.header[k.start : k.stop] if title
    ]
    if titles:
        sheet.caution(f"the columns {listing(titles)} are hidden, and are read all the same.")


def split_headings(sheet: Sheet, layout: Layout, first: int) -> None:
    """Tell apart the columns under one merged heading, as in `Lion 2024` and `Lion 2025`.

    The header begins in row `first`, and reaches as far down as any of its cells is merged.
    """
    merges = [merge for merge in layout.merged if merge.rows.start == first - 1]
    lower = sheet.rows <= max((merge.rows.stop for merge in merges), default=0)
    below = [
        " ".join(sheet.texts(k)[code] for code in codes[lower]).strip() if lower.any() else ""
        for k, (_, codes) in enumerate(sheet.columns)
    ]
    sheet.skip(lower, "it is part of the header")
    sheet.keep(~lower)
    sheet.header = [title or second for title, second in zip(sheet.header, below, strict=True)]
    for merge in merges:
        columns = range(len(sheet.header))[merge.columns.start : merge.columns.stop]
        filled = [k for k in columns if any(sheet.texts(k))]
        if len(filled) > 1:
            title = sheet.header[columns[0]]
            for number, k in enumerate(filled, 1):
                second = below[k] if below[k] not in ("", title) else number
                sheet.header[k] = f"{title} {second}"
            sheet.note(f"under {title!r} stand {listing(sheet.header[k] for k in filled)}.")
