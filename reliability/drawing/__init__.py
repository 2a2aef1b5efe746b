"""Fault trees as pictures and as text."""

from reliability.drawing.labels import Notes
from reliability.drawing.pages import Page, to_pages
from reliability.drawing.svg import to_svg
from reliability.drawing.text_tree import to_text
from reliability.drawing.tree import Tree, build_tree

__all__ = ["Notes", "Page", "Tree", "build_tree", "to_pages", "to_svg", "to_text"]
