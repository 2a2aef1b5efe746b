"""Write a fault tree as indented text."""

from reliability.drawing.text import clean
from reliability.drawing.tree import Box, Symbol, Tree

# Deeper branches start again at the margin, or a long chain would be nearly all indentation.
_DEPTH = 24


def to_text(tree: Tree) -> str:
    """One line for each box: its code, words, figure and remarks, then its symbol in brackets."""
    lines = []
    roots = [tree.root]
    for number, root in enumerate(roots):
        if number:
            lines += ["", f"Part {number + 1}"]
        stack = [(root, "", "")]
        while stack:
            box, branch, indent = stack.pop()
            symbol = describe_symbol(box)
            line = branch + clean(str(box.label)) + (f" [{symbol}]" if symbol else "")
            if box.inputs and len(indent) >= 3 * _DEPTH:
                roots.append(box)
                lines.append(f"{line} continued in part {len(roots)}")
                continue
            lines.append(line)
            for i, below in enumerate(reversed(box.inputs)):
                fork, trunk = ("├─ ", "│  ") if i else ("└─ ", "   ")
                stack.append((below, indent + fork, indent + trunk))
    return "\n".join(lines) + "\n"


def describe_symbol(box: Box) -> str:
    """In words, all that the symbol below a box shows."""
    match box.symbol:
        case Symbol.TRANSFER:
            return f"transfer: see {box.transfer}"
        case Symbol.LOOP:
            return f"loop: see {box.transfer}"
        case Symbol.BASIC | Symbol.UNDEVELOPED:
            kind = "primary" if box.symbol is Symbol.BASIC else "undeveloped"
            return f"{kind}, repeated {box.mark}" if box.mark else kind
        case Symbol.HOUSE:
            gate = "always" if box.mark == "1" else "never"
        case Symbol.ATLEAST:
            gate = "at least " + box.mark.replace("/", " of ")
        case Symbol.LINE:
            gate = ""
        case _:
            gate = box.symbol.upper()
    hidden = f"{box.hidden:,} not shown" if box.hidden else ""
    return ", ".join(filter(None, (gate, box.transfer, hidden)))
