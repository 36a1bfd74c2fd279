"""Writes the table on standard input, a header and then numbers, as the smallest workbook that can be read."""

import csv
import sys
from zipfile import ZipFile

MAIN = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

header, *rows = csv.reader(sys.stdin)
cells = ["".join(f"<c t='inlineStr'><is><t>{name}</t></is></c>" for name in header)]
cells += ["".join(f"<c><v>{number}</v></c>" for number in row) for row in rows]

with ZipFile(sys.argv[1], "w") as book:
    book.writestr(
        "xl/workbook.xml",
        f"<workbook {MAIN} xmlns:r='{LINKS}'><sheets><sheet name='Data' sheetId='1' r:id='s'/></sheets></workbook>",
    )
    book.writestr(
        "xl/_rels/workbook.xml.rels",
        "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
        f"<Relationship Id='s' Type='{LINKS}/worksheet' Target='data.xml'/></Relationships>",
    )
    book.writestr("xl/data.xml", f"<worksheet {MAIN}><sheetData><row>{'</row><row>'.join(cells)}</row></sheetData></worksheet>")
