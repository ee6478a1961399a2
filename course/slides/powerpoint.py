"""Restyle pandoc's PowerPoint template, so that what fits a slide of the PDF fits there too."""

import html
import io
import re
import subprocess
import zipfile
from pathlib import Path

ACCENT = "0B5394"
UNITS_PER_MM = 57150  # of the PDF's slide, which is 160 mm by 90 mm
# Top and height in those millimetres. All boxes have the same width.
TITLE, BODY, LEAD, EXHIBIT = (2, 10), (12.5, 73), (12.5, 13), (26, 60)
SLIDE_NUMBER = (
    '<p:sp><p:nvSpPr><p:cNvPr id="99" name="Slide Number"/><p:cNvSpPr/>'
    '<p:nvPr><p:ph type="sldNum" sz="quarter" idx="12"/></p:nvPr></p:nvSpPr>'
    '<p:spPr><a:xfrm><a:off x="8572500" y="4886325"/><a:ext cx="514350" cy="228600"/></a:xfrm>'
    "</p:spPr><p:txBody><a:bodyPr/><a:p>"
    '<a:fld id="{C5EF2332-01BF-834F-8236-50238282D533}" type="slidenum"><a:t>%s</a:t></a:fld>'
    "</a:p></p:txBody></p:sp>"
)


def placed(xml: str, boxes: list[tuple[float, float]]) -> str:
    """Move the first placeholders of a layout to these boxes."""
    remaining = iter(boxes)

    def box(_: re.Match[str]) -> str:
        top, height = next(remaining)
        x, y, cx, cy = (round(mm * UNITS_PER_MM) for mm in (5.5, top, 149, height))
        return f'<a:off x="{x}" y="{y}"/><a:ext cx="{cx}" cy="{cy}"/>'

    position = r'<a:off x="[1-9]\d*" y="\d+"\s*/><a:ext [^>]*>'
    return re.sub(position, box, xml, count=len(boxes))


def master(xml: str) -> str:
    xml = placed(xml, [TITLE, BODY])
    xml = re.sub(r'(<p:titleStyle>.*?algn=)"ctr"', r'\1"l"', xml, count=1, flags=re.DOTALL)
    title = rf'sz="2400" b="1"\1<a:srgbClr val="{ACCENT}"/>'
    xml = re.sub(r'sz="3300"(.*?)<a:schemeClr val="tx1"\s*/>', title, xml, count=1, flags=re.DOTALL)
    head, body = xml.split("<p:bodyStyle>")
    body = re.sub(r'sz="(2400|2100|1350)"', 'sz="1800"', body)
    body = re.sub(r'<a:spcPct val="20000"\s*/>', '<a:spcPts val="800"/>', body)
    return f"{head}<p:bodyStyle>{body}"


def text_above_exhibit(xml: str) -> str:
    """Restyle "Content with Caption", which pandoc uses for text with a figure or table."""
    xml = placed(xml, [TITLE, EXHIBIT, LEAD]).replace('anchor="b"', 'anchor="ctr"')
    return xml.replace('sz="1500"', 'sz="2400"', 1).replace('sz="1050"', 'sz="1800"')


def title_page(xml: str) -> str:
    style = '<a:lstStyle><a:lvl1pPr algn="ctr"><a:defRPr sz="3200"/></a:lvl1pPr></a:lstStyle>'
    return re.sub(r"<a:lstStyle\s*/>", style, xml, count=1)


def write_template(path: Path) -> None:
    command = ["pandoc", "--print-default-data-file", "reference.pptx"]
    default = subprocess.run(command, capture_output=True, check=True).stdout
    with zipfile.ZipFile(io.BytesIO(default)) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == "ppt/slideMasters/slideMaster1.xml":
                data = master(data.decode()).encode()
            elif name == "ppt/presentation.xml":  # the size of text in tables
                data = data.replace(b'sz="1800"', b'sz="1600"')
            elif b'name="Content with Caption"' in data:
                data = text_above_exhibit(data.decode()).encode()
            elif b'name="Title Slide"' in data:
                data = title_page(data.decode()).encode()
            new.writestr(name, data)


def fitted_columns(xml: str) -> str:
    """Share a table's width by the longest text in each column. pandoc makes them all equal."""
    column = r'(?<=<a:gridCol w=")\d+'
    widths = [int(width) for width in re.findall(column, xml)]
    cells = re.findall(r"<a:tc>.*?</a:tc>", xml, flags=re.DOTALL)
    lengths = [len(html.unescape(re.sub("<.*?>", "", cell))) for cell in cells]
    needs = [max(lengths[i :: len(widths)]) + 3 for i in range(len(widths))]  # 3 for the margins
    shares = (str(sum(widths) * need // sum(needs)) for need in needs)
    return re.sub(column, lambda _: next(shares), xml)


def finish(source: Path, target: Path) -> None:
    """Copy pandoc's PowerPoint file, with its slides numbered and its tables' columns fitted."""
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            if (slide := re.fullmatch(r"ppt/slides/slide(\d+).xml", name)) and slide[1] != "1":
                xml = fitted_columns(data.decode())
                if 'type="sldNum"' not in xml:
                    xml = xml.replace("</p:spTree>", SLIDE_NUMBER % slide[1] + "</p:spTree>")
                data = xml.encode()
            new.writestr(name, data)
