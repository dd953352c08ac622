"""XML without entity expansion or outside references."""

import re
from typing import TYPE_CHECKING

from groomkit import InputError, Source

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element


def root_name(source: Source) -> str | None:
    """The name of the outermost element, from the head of the file."""
    if not source.head.lstrip().startswith("<"):
        return None
    match = re.search(
        r"<(?:[\w.-]+:)?(\w+)|<!DOCTYPE\s+(\w+)", re.sub(r"(?s)<!--.*?-->", "", source.head)
    )
    return match and (match[1] or match[2])


def parse_xml(document: str | bytes) -> "Element":
    """The tree, with namespaces stripped from the names of its elements."""
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root = ElementTree.fromstring(document)
    except DefusedXmlException:
        raise InputError(
            "the XML declares entities, which are refused: they can expand without limit"
        ) from None
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"the XML is damaged: {error}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def tree_of(source: Source) -> "Element":
    return parse_xml(source.text().read().lstrip("\ufeff \t\r\n"))


def required(element: "Element", attribute: str) -> str:
    if (value := element.get(attribute)) is None:
        raise InputError(f"<{element.tag}> has no {attribute}")
    return value


def no_demands(kind: str, source: Source) -> None:
    """A topology alone is the wrong file, but among others it is a quiet moment."""
    if source.is_alone:
        raise InputError(f"this is {kind} without demands; expected a file with traffic")
    source.note("there are no demands, so the matrix is empty")
