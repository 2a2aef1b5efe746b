"""The logic of a worksheet, as cause and symptom equations."""

from reliability.formats.equations import write_formula, write_name
from reliability.formats.worksheet.links import EventNames
from reliability.formats.worksheet.model import Worksheet
from reliability.logic.model import Formula, Gate, Op, any_of
from reliability.logic.names import name_key


def worksheet_equations(worksheet: Worksheet) -> str:
    """An equation for each deviation that has causes. Within a node, equal words are one event.

    >>> from reliability.formats.worksheet import read_worksheet
    >>> sheet = read_worksheet(b"Node,Deviation,Cause\\nTank,High level,Valve open").worksheet
    >>> print(worksheet_equations(sheet))
    # Tank
    Tank (High level) = Tank (Valve open)
    <BLANKLINE>
    """
    names, lines = EventNames(worksheet), []
    for node in worksheet.nodes:
        lines += ["", "# " + " ".join(node.name.split())]
        primary: dict[str, str] = {}
        for deviation in node.deviations:
            name = write_name(names.of(node, deviation))
            causes: list[Formula] = []
            for cause in deviation.causes:
                if cause.events:
                    causes.append(
                        Gate(Op.AND, cause.events) if cause.events[1:] else cause.events[0]
                    )
                elif key := name_key(cause.text):
                    primary[key] = primary.get(key) or names.new(node.name, cause.text)
                    causes.append(primary[key])
            if causes:
                lines.append(f"{name} = {write_formula(any_of(causes))}")
            effects = [one.event for cause in deviation.causes for one in cause.consequences]
            if symptoms := list(dict.fromkeys(map(write_name, filter(None, effects)))):
                lines.append(f"{name} -> {' * '.join(symptoms)}")
    return "".join(f"{line}\n" for line in lines[1:])
