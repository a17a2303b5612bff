"""Makes Matplotlib's SVG document an element of a page that holds many and styles them all."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, fromstring, tostring

from fzn_solver.model.printing import printable

_FINE_DIGITS = re.compile(r"(?<=\.\d)\d+")  # a tenth of a point is as fine as a screen


class Mark(NamedTuple):
    classes: str
    tips: Sequence[str]  # a tooltip for each marker


def inline(document: str, name: str, label: str, marks: dict[str, Mark]) -> str:
    """`name` keeps its ids apart from those of other plots. `marks` are by their groups' ids."""
    root = fromstring(document)
    for element in root.iter():
        element.tag = _local(element.tag)
        element.attrib = {_local(key): value for key, value in element.items()}
    for element in list(root.iter()):
        if mark := marks.get(element.get("id", "")):
            element.set("class", mark.classes)
            for marker, tip in zip(element.findall(".//use"), mark.tips, strict=False):
                SubElement(marker, "title").text = printable(tip)
        _slim(element, name)
    _prune(root)
    root.attrib = {"viewBox": root.attrib["viewBox"], "role": "img", "aria-label": printable(label)}
    return tostring(root, encoding="unicode")


def _local(name: str) -> str:
    """HTML has no namespaces."""
    return name.rpartition("}")[2]


def _slim(element: Element, name: str) -> None:
    attributes = element.attrib
    if anchor := re.search(r"text-anchor: (\w+)", attributes.pop("style", "")):
        attributes["text-anchor"] = anchor[1]
    if element.tag == "g":
        attributes.pop("id", None)
    if attributes.get("transform", "").startswith("rotate(-0 "):
        del attributes["transform"]
    for key, value in attributes.items():
        if key in ("d", "x", "y"):
            attributes[key] = " ".join(_FINE_DIGITS.sub("", value).split())
        elif key == "id":
            attributes[key] = f"{name}-{value}"
        elif key in ("href", "clip-path"):
            attributes[key] = value.replace("#", f"#{name}-")


def _prune(parent: Element) -> None:
    """Drops what is not drawn, groups that say nothing, and indentation."""
    kept: list[Element] = []
    for child in parent:
        _prune(child)
        if child.tag == "g" and not child.attrib:
            kept += child
        elif child.tag not in ("metadata", "style"):
            kept.append(child)
    parent[:] = kept
    parent.tail = None
    if parent.tag not in ("text", "title"):
        parent.text = None
