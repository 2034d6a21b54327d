"""The parts of a .docx file, and the ZIP archive that holds them (ECMA-376, transitional)."""

from html import escape
from io import BytesIO
from zipfile import ZipFile

from planmaker.output.spreadsheet import undated_zip

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPES = "application/vnd.openxmlformats-"
_NAMESPACES = {
    "w": f"{_SCHEMAS}/wordprocessingml/2006/main",
    "m": f"{_SCHEMAS}/officeDocument/2006/math",
    "r": _RELATIONS,
    "wp": f"{_SCHEMAS}/drawingml/2006/wordprocessingDrawing",
    "a": f"{_SCHEMAS}/drawingml/2006/main",
    "pic": f"{_SCHEMAS}/drawingml/2006/picture",
    "v": "urn:schemas-microsoft-com:vml",
    "o": "urn:schemas-microsoft-com:office:office",
}
PICTURE_URI = _NAMESPACES["pic"]
_ROOTS = {"header": "hdr", "footer": "ftr"}
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'


class WordPackage:
    def __init__(self) -> None:
        self._files: dict[str, str | bytes] = {}
        self._types: dict[str, str] = {}
        self._relations: list[tuple[str, str]] = []

    def add_part(self, kind: str, content: str) -> str:
        """Adds the `styles`, the `settings`, a `header` or a `footer`. Returns its id."""
        name = f"{kind}{len(self._relations) + 1}.xml" if kind in _ROOTS else f"{kind}.xml"
        self._write(name, kind, _ROOTS.get(kind, kind), content)
        return self._relate(kind, name)

    def add_png(self, content: bytes) -> str:
        """Adds a PNG picture. Returns its id."""
        name = f"media/image{len(self._relations) + 1}.png"
        self._files[f"word/{name}"] = content
        return self._relate("image", name)

    def saved(self, body: str, title: str, language: str) -> bytes:
        """The whole file, with the XML of the document's body."""
        self._write("document.xml", "document.main", "document", f"<w:body>{body}</w:body>")
        self._types["docProps/core.xml"] = f"{_TYPES}package.core-properties+xml"
        types = "".join(
            f'<Override PartName="/{name}" ContentType="{t}"/>' for name, t in self._types.items()
        )
        roots = [
            (f"{_RELATIONS}/officeDocument", "word/document.xml"),
            (f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
        ]
        files = {
            "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            f'<Default Extension="rels" ContentType="{_TYPES}package.relationships+xml"/>'
            '<Default Extension="xml" ContentType="application/xml"/>'
            f'<Default Extension="png" ContentType="image/png"/>{types}</Types>',
            "_rels/.rels": _relations_xml(roots),
            "word/_rels/document.xml.rels": _relations_xml(self._relations),
            "docProps/core.xml": f'<cp:coreProperties xmlns:cp="{_SCHEMAS}/package/2006/metadata/'
            f'core-properties" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>{escape(title[:255])}'
            f"</dc:title><dc:language>{language}</dc:language></cp:coreProperties>",
            **self._files,
        }
        stream = BytesIO()
        with ZipFile(stream, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, _DECLARATION + content if isinstance(content, str) else content)
        return undated_zip(stream.getvalue())

    def _write(self, name: str, kind: str, root: str, content: str) -> None:
        """Stores an XML part, wrapped in its root element, and records its content type."""
        spaces = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in _NAMESPACES.items())
        self._files[f"word/{name}"] = f"<w:{root} {spaces}>{content}</w:{root}>"
        self._types[f"word/{name}"] = f"{_TYPES}officedocument.wordprocessingml.{kind}+xml"

    def _relate(self, kind: str, name: str) -> str:
        """Records the document's relationship to a part. Returns its id."""
        self._relations.append((f"{_RELATIONS}/{kind}", name))
        return f"rId{len(self._relations)}"


def _relations_xml(relations: list[tuple[str, str]]) -> str:
    """The XML of a list of relationships, each given as its type and its target."""
    rows = "".join(
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{name}"/>'
        for number, (kind, name) in enumerate(relations, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{rows}</Relationships>'
