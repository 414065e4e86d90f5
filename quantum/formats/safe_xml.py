"""Bytes to an XML tree. No entity is expanded, and nothing but the named file is opened."""

from __future__ import annotations

import re

from lxml import etree

from quantum.errors import Location, ModelError
from quantum.files import BYTE_ORDER_MARKS, is_in_code_page

MAX_TAGS = 30_000_000

# libxml2's own limits, by what its messages say.
_LIMITS = {
    "excessive depth": "the elements are nested more than 256 deep",
    "huge": "a text or an attribute is more than 10 MB long; export the model without attachments",
    "unknown error": "there is not enough memory to read the file",
}
_WIDE = rb"(?i)\s*<\?xml[^>]*encoding=.utf-(16|32)"
_CODE_PAGE = rb"(?i)\s*<\?xml[^>]*encoding=.(windows-?1252|cp1252|iso-?8859-1\b|latin-?1\b|us-ascii)"
# StarUML leaves & raw in its values, which is not XML.
_STARUML = rb"<xmi:Documentation [^>]*exporter=.StarUML"
_BARE_AMPERSAND = re.compile(
    rb"(<!\[CDATA\[.*?(?:\]\]>|\Z))|&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\dA-Fa-f]+);)", re.DOTALL
)
_ENTITIES = "XML entities are not expanded; remove the DOCTYPE and write their text out"


def parse_xml(data: bytes, name: str, keep_layout: bool = True) -> etree._ElementTree:
    """The bytes say more about the encoding than the declaration does, which editors leave as it was."""
    encoding = None
    if marked := next((codec for mark, codec in BYTE_ORDER_MARKS if data.startswith(mark)), None):
        try:
            data, encoding = data.decode(marked).encode(), "utf-8"
        except UnicodeError:
            raise ModelError(
                f"the file starts as {marked.upper()} but does not go on so; save it again", Location(name)
            ) from None
    elif re.match(_WIDE, data) or (re.match(_CODE_PAGE, data) and not is_in_code_page(data)):
        encoding = "utf-8"  # which a code page's letters are next to never by chance
    if not data.strip():
        raise ModelError("the file is empty; export the model as XMI again", Location(name))
    if len(data) > 3 * MAX_TAGS and data.count(b"<") > MAX_TAGS:
        raise ModelError(f"the file has more than {MAX_TAGS:,} tags; export a part of the model", Location(name))
    # XML allows no space before its declaration. Moving it behind keeps the line numbers.
    if lead := re.match(rb"(\s+)(<\?xml[^>]*>)", data):
        data = lead[2] + lead[1] + data[lead.end() :]
    if re.search(_STARUML, data[:1000]):
        data = _BARE_AMPERSAND.sub(lambda found: found[1] or b"&amp;", data)
    # The parser would expand entities inside attribute values whatever it is told.
    doctype = data.find(b"<!DOCTYPE")
    if (
        doctype >= 0
        and re.match(rb"[^>\[]*\[", data[doctype : doctype + 4096])
        and (entity := data.find(b"<!ENTITY", doctype)) >= 0
    ):
        raise ModelError(_ENTITIES, Location(name, data.count(b"\n", 0, entity) + 1))

    parser = etree.XMLParser(
        encoding=encoding,
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        strip_cdata=False,
        collect_ids=False,
        remove_blank_text=not keep_layout,
    )
    try:
        tree = etree.fromstring(data, parser).getroottree()
    except etree.XMLSyntaxError as error:
        reason = re.sub(r",? line \d+, column \d+.*", "", error.msg or "", flags=re.DOTALL).strip()
        for sign, message in _LIMITS.items():
            if sign in reason.lower():
                raise ModelError(message, Location(name, error.lineno or 0)) from None
        advice = "export the model as XMI again"
        if "encod" in reason.lower():
            advice = "save the file as UTF-8, or name its real encoding in its first line"
        raise ModelError(f"not well-formed XML ({reason}); {advice}", Location(name, error.lineno or 0)) from None
    dtd = tree.docinfo.internalDTD
    undeclared = [entry for entry in parser.error_log if "ENTITY" in entry.type_name]
    if undeclared or (dtd is not None and any(True for _ in dtd.iterentities())):
        raise ModelError(_ENTITIES, Location(name, undeclared[0].line if undeclared else 1))
    return tree
