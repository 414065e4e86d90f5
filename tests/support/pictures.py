"""Reads the words in an SVG picture."""

from lxml import etree


def texts(picture):
    return {text.strip() for text in etree.parse(picture).getroot().itertext()}
