"""One table as a Word document, with a caption that Word numbers and can refer to."""

import io
from typing import TYPE_CHECKING, Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

if TYPE_CHECKING:
    from damstat.report.saving import Cell, Layout

# In inches. A4 paper also leaves this much between such margins.
_MARGIN, _WIDTH = 0.6, 7.05
# In inches, at the table's size: a character, and the space at both sides of a cell.
_CHARACTER, _PADDING = 0.05, 0.12
_SIZE, _CELL_STYLE = Pt(8), "TableText"


def word_document(layout: "Layout") -> bytes:
    """The bytes of a .docx file that holds the caption, the table and the notes."""
    document = docx.Document()
    document.core_properties.author, document.core_properties.comments = "damstat", ""
    section = document.sections[0]
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Inches(_MARGIN)
    normal, caption = document.styles["Normal"], document.styles["Caption"]
    normal.font.name, normal.font.size = "Times New Roman", Pt(10)
    normal.paragraph_format.space_after, normal.paragraph_format.line_spacing = Pt(0), 1
    caption.font.color.rgb, caption.font.bold, caption.font.size = RGBColor(0, 0, 0), False, Pt(10)
    caption.paragraph_format.space_after, caption.paragraph_format.keep_with_next = Pt(6), True
    cells = document.styles.add_style(_CELL_STYLE, WD_STYLE_TYPE.PARAGRAPH)
    cells.base_style, cells.font.size = normal, _SIZE
    cells.paragraph_format.space_before = cells.paragraph_format.space_after = Pt(1)
    _add_caption(document, layout.caption)
    _add_table(document, layout)
    for note in layout.notes:
        document.add_paragraph(note, cells)
    content = io.BytesIO()
    document.save(content)
    return content.getvalue()


def _add_caption(document: Any, text: str) -> None:
    paragraph = document.add_paragraph("Table ", style="Caption")
    number = paragraph.add_run("1")._element
    field = _tag("fldSimple", instr=r"SEQ Table \* ARABIC")
    number.addprevious(field)
    field.append(number)
    paragraph.add_run(f". {text}")


def _add_table(document: Any, layout: "Layout") -> None:
    """Ruled above and below its headings and at its foot, as journals set a table."""
    table = document.add_table(0, len(layout.headings))
    table.autofit = False
    margins = _tag("tblCellMar")
    margins.extend(_tag(side, w="60", type="dxa") for side in ("left", "right"))
    table._tbl.tblPr.find(qn("w:tblLayout")).addnext(margins)
    for column, width in zip(table.columns, _widths(layout), strict=True):
        column.width = Inches(width)
    rows = [layout.headings, *layout.rows]
    for place, contents in enumerate(rows):
        row = table.add_row()
        cells = row.cells
        row._tr.get_or_add_trPr().append(_tag("cantSplit"))
        if isinstance(contents, str):
            cells = [cells[0].merge(cells[-1])]
            _fill(cells[0], contents, is_bold=True).keep_with_next = True
        else:
            for cell, content, is_numeric in zip(cells, contents, layout.is_numeric, strict=True):
                side = WD_ALIGN_PARAGRAPH.RIGHT if is_numeric else WD_ALIGN_PARAGRAPH.LEFT
                _fill(cell, content, is_bold=not place).alignment = side
        if not place:
            # The headings are repeated on each page.
            row._tr.get_or_add_trPr().append(_tag("tblHeader"))
        if place in (0, len(rows) - 1):
            _rule(cells, ["bottom"] if place else ["top", "bottom"])


def _fill(cell: Any, content: "Cell", is_bold: bool) -> Any:
    """Writes a cell, and gives the format of its paragraph."""
    paragraph = cell.paragraphs[0]
    # Naming the style through python-docx would search all styles, for every cell.
    paragraph._p.style = _CELL_STYLE
    for text, place in [(content, "")] if isinstance(content, str) else content.runs():
        font = paragraph.add_run(text).font
        font.bold = is_bold or None
        if place:
            setattr(font, f"{'super' if place == 'sup' else 'sub'}script", True)
    return paragraph.paragraph_format


def _rule(cells: list[Any], sides: list[str]) -> None:
    for cell in cells:
        borders = _tag("tcBorders")
        borders.extend(_tag(side, val="single", sz="6", color="000000") for side in sides)
        cell._tc.get_or_add_tcPr().append(borders)


def _widths(layout: "Layout") -> list[float]:
    """Each column's width in inches. Numbers get all that they need, and words share the rest."""
    rows = [row for row in layout.rows if not isinstance(row, str)]
    needed = []
    for place, heading in enumerate(layout.headings):
        texts = [one if isinstance(one := row[place], str) else one.text() for row in rows]
        longest = max(map(len, ["", *texts, *(word + " " for word in heading.split())]))
        needed.append(_PADDING + _CHARACTER * min(longest, 60))
    for_numbers = sum(width for width, is_numeric in zip(needed, layout.is_numeric, strict=True) if is_numeric)
    if sum(needed) <= _WIDTH or for_numbers > 0.75 * _WIDTH:
        return [width * _WIDTH / sum(needed) for width in needed]
    share = (_WIDTH - for_numbers) / (sum(needed) - for_numbers)
    return [width if is_numeric else width * share for width, is_numeric in zip(needed, layout.is_numeric, strict=True)]


def _tag(name: str, **attributes: str) -> Any:
    """An element of Word's XML, for what python-docx has no word."""
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): value for key, value in attributes.items()})
