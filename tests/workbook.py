"""The least .xlsx that holds given sheets."""
import io
import zipfile

MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

# Style 1 is a number in red with a unit, and 2 and 3 are dates.
STYLES = """<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[Red]0.0&quot; days&quot;"/>
<numFmt numFmtId="165" formatCode="d\\-mmm"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="16"/></cellXfs></styleSheet>"""


def zipped(members, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def rows_of(cells):
    """Numbers, None for an empty cell, or the attributes and inside of a cell as text."""

    def cell(i, j, value):
        inside = value if isinstance(value, str) else f"><v>{value!r}</v>"
        return "" if value is None else f'<c r="{chr(65 + j)}{i + 1}"{inside}</c>'

    return "".join(
        f'<row r="{i + 1}">{"".join(cell(i, j, v) for j, v in enumerate(row))}</row>' for i, row in enumerate(cells)
    )


def workbook(sheets, strings=(), prologue=""):
    """`sheets` maps names to the XML of their rows."""
    listed = "".join(f'<sheet name="{name}" r:id="r{k}"/>' for k, name in enumerate(sheets))
    relations = "".join(
        f'<Relationship Id="r{k}" Type="{RELATIONS}/worksheet" Target="worksheets/{k}.xml"/>'
        for k in range(len(sheets))
    )
    relations += f'<Relationship Id="s" Type="{RELATIONS}/sharedStrings" Target="/xl/strings.xml"/>'
    relations += f'<Relationship Id="t" Type="{RELATIONS}/styles" Target="styles.xml"/>'
    parts = {
        "xl/styles.xml": STYLES,
        "xl/workbook.xml": f'<workbook {MAIN} xmlns:r="{RELATIONS}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{relations}</Relationships>",
        "xl/strings.xml": f"<sst {MAIN}>{''.join(f'<si>{text}</si>' for text in strings)}</sst>",
    }
    for k, rows in enumerate(sheets.values()):
        parts[f"xl/worksheets/{k}.xml"] = f"{prologue}<worksheet {MAIN}><sheetData>{rows}</sheetData></worksheet>"
    return zipped(parts)
