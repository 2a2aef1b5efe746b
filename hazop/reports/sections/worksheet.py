"""The HAZOP worksheet, with its risk ranking, actions, LOPAs and meetings."""

from collections.abc import Iterator

from django.utils import timezone

from hazop.records.kinds import MEMBERS
from hazop.records.serializers import Data
from hazop.reports.parts import Cell, Column, Heading, Paragraph, Part, Section, Table
from hazop.reports.subject import Subject
from hazop.worksheets.actions import merged
from hazop.worksheets.heat import heat_map
from hazop.worksheets.lopa import analyses
from hazop.worksheets.matrix import STAGES, Matrix, label
from hazop.worksheets.meetings import minutes
from hazop.worksheets.outline import REMOVED, grouped
from hazop.worksheets.scenarios import rankings
from reliability.formats.figures import figure


def _matrix(subject: Subject) -> Matrix:
    return Matrix.of(subject.records.get("matrices", []))


def _ranked(ranking: Data) -> str:
    risk = ranking["risk"]["name"] if ranking["risk"] else "Not in matrix" * ranking["misfit"]
    return f"{risk}\n{ranking['ranks']}".strip()


def _listed(rows: list[Data]) -> str:
    return "\n".join(f"{'• ' * (len(rows) > 1)}{row['text']}" for row in rows)


def worksheet(subject: Subject) -> Section | None:
    """Without a row of its own, the worksheet would only repeat the equations."""
    if not subject.records.get("nodes"):
        return None
    columns = [
        *(Column("Deviation", 3), Column("Cause", 3.5), Column("Consequence", 3.5)),
        *(Column("Before safeguards", 1.5), Column("Safeguards", 3)),
        *(
            Column("After safeguards", 1.5),
            Column("Recommendations", 3),
            Column("After actions", 1.5),
        ),
    ]
    parts: list[Part] = []
    whole: list[list[Cell]] = []
    by_node = _rows_by_node(subject)
    for key, node in subject.outline.nodes.items():
        rows = by_node[key] or [[""] * len(columns)]
        whole += [[node["name"], node["design_intent"], *row] for row in rows]
        intent = f" Design intent: {node['design_intent']}" if node["design_intent"] else ""
        drawing = f" Drawing: {node['drawing_name']}." if node["drawing"] else ""
        parts.append(Heading(f"Node: {node['name']}", only="pdf"))
        if intent or drawing:
            parts.append(Paragraph((drawing + intent).strip(), only="pdf"))
        parts.append(Table(node["name"], columns, rows, grouped=True, only="pdf"))
    sheet = Table(
        "Worksheet", [Column("Node"), Column("Design intent"), *columns], whole, only="xlsx"
    )
    return Section("HAZOP worksheet", [*parts, sheet], landscape=True)


def _rows_by_node(subject: Subject) -> dict[str, list[list[Cell]]]:
    outline, matrix = subject.outline, _matrix(subject)
    causes = grouped(outline.causes.values(), "deviation")
    consequences = grouped(subject.records.get("consequences", []), "cause")
    safeguards, actions = (
        grouped(subject.records.get(kind, []), "consequence")
        for kind in ("safeguards", "recommendations")
    )

    def cells(consequence: Data) -> list[Cell]:
        before, after, final = map(_ranked, rankings(matrix, consequence))
        guards, asked = (_listed(rows[consequence["id"]]) for rows in (safeguards, actions))
        return [consequence["text"], before, guards, after, asked, final]

    found: dict[str, list[list[Cell]]] = {key: [] for key in outline.nodes}
    for key, deviation in outline.deviations.items():
        rows, blank = found[deviation["node"]], [""] * 6
        code = "" if deviation["follows_words"] else deviation["event"]
        words = ": ".join(dict.fromkeys(filter(None, [code, deviation["words"]])))
        if deviation["no_credible_cause"] or not causes[key]:
            rows.append([words, "No credible cause" * deviation["no_credible_cause"], *blank])
        for cause in causes[key]:
            said = cause["words"] + " (no longer in the equations)" * (cause["state"] == REMOVED)
            below = list(map(cells, consequences[cause["id"]])) or [[*blank]]
            rows += [[words, said, *row] for row in below]
    return found


def risk_ranking(subject: Subject) -> Section | None:
    matrix = _matrix(subject)
    maps = [heat_map(matrix, subject.records.get("consequences", []), stage) for stage in STAGES]
    if not any(each["ranked"] for each in maps):
        return None
    columns = [Column("Likelihood"), *(Column(label(level)) for level in matrix.severities)]
    parts: list[Part] = [
        Paragraph("Each cell gives its risk class, and how many scenarios it holds.")
    ]
    for each in filter(lambda each: each["ranked"], maps):
        rows = [[label(row["level"]), *map(_counted, row["cells"])] for row in each["rows"]]
        counts = f"{each['ranked']:,} ranked, {each['unranked']:,} not ranked"
        misfits = f", {each['misfits']:,} with ranks not in the matrix" * bool(each["misfits"])
        parts += [Heading(each["title"]), Paragraph(f"{counts}{misfits}.")]
        parts.append(Table(f"Risk {each['title'].lower()}", columns, rows))
    meanings: list[list[Cell]] = [
        *(["Severity", label(x), x["description"], None] for x in matrix.severities),
        *(["Likelihood", label(x), x["description"], x["per_year"]] for x in matrix.likelihoods),
        *(["Risk", x["name"], x["description"], None] for x in matrix.classes),
    ]
    key = [
        Column("Scale"),
        Column("Level", 1.3),
        Column("Meaning", 4),
        Column("Up to, per year", 1.3, "figure"),
    ]
    parts += [Heading("The matrix"), Table("Risk matrix", key, meanings, grouped=True)]
    return Section("Risk ranking", parts)


def _counted(cell: Data) -> str:
    return cell["risk"]["name"] + (f": {cell['count']:,}" if cell["count"] else "")


def actions(subject: Subject) -> Section | None:
    day = timezone.localdate(subject.revision.created if subject.revision else None)
    found = merged(subject.records.get("recommendations", []), day)
    if not found:
        return None
    rows = [
        [
            action["text"],
            "\n".join(_places(subject, action["consequences"])),
            action["owner"],
            action["due"] and action["due"].isoformat(),
            (action["status"] or "Open") + ", overdue" * bool(action["late"]),
        ]
        for action in found
    ]
    late = frozenset(i for i, action in enumerate(found) if action["late"])
    still = sum(not action["closed"] for action in found)
    columns = [
        Column("Action", 4),
        Column("Raised at", 4.4),
        Column("Owner", 1.8),
        Column("Due", 1.5),
        Column("Status", 1.5),
    ]
    text = f"On {day.isoformat()}: {len(found):,} in all, {still:,} open, {len(late):,} overdue."
    return Section("Actions", [Paragraph(text), Table("Actions", columns, rows, alarming=late)])


def _places(subject: Subject, consequences: list[str]) -> list[str]:
    scenarios = filter(None, map(subject.scenarios.get, consequences))
    return list(dict.fromkeys(each["where"] for each in scenarios))


def lopa(subject: Subject) -> Section | None:
    found = analyses(subject.records, subject.scenarios, subject.job)
    if not found:
        return None
    columns = [
        Column("Step", 2),
        Column("What", 4),
        Column("From", 2),
        Column("Value", 1.1, "figure"),
        Column("Unit and method", 2.4),
    ]
    parts: list[Part] = []
    whole: list[list[Cell]] = []
    for each in found:
        rows, result = list(_steps(each)), each["result"] or {}
        whole += [[each["title"], each["where"], *row] for row in rows]
        parts += [Heading(each["title"]), Paragraph(f"{each['where']}. {each['verdict']}.")]
        parts.append(Table("LOPA", columns, rows, only="pdf"))
        warnings = [*each["shared"], *result.get("problems", [])]
        parts += [Paragraph(text, warning=True) for text in warnings]
        parts += map(Paragraph, filter(None, [*result.get("notes", []), each["notes"]]))
    sheet = Table("LOPA", [Column("Consequence"), Column("Scenario"), *columns], whole, only="xlsx")
    return Section("Layer of protection analysis", [*parts, sheet])


def _steps(lopa: Data) -> Iterator[list[Cell]]:
    result, cause = lopa["result"] or {}, (lopa["scenario"] or {}).get("cause", "")
    start = (result.get("frequency") or {}).get("per_year", "no figure")
    yield ["Initiating event", cause, lopa["frequency_set"] or "Typed", start, "per year"]
    for layer in lopa["layers"]:
        source = layer["event"] or layer["generic_set"] or "Typed"
        found = layer["figure"] or {"probability": "no figure", "method": "missing"}
        yield [
            layer["step"],
            layer["name"],
            source,
            found["probability"],
            f"probability, {found['method']}",
        ]
    method = result.get("method")
    if method and method != "product":
        yield ["Plain product", "As if all were independent", "", result["product"], "per year"]
    mitigated = result["mitigated"] if method else "no figure"
    yield ["Mitigated frequency", "", "", mitigated, f"per year, {method}" if method else ""]
    yield ["Target", "", "", lopa["target_per_year"], "per year"]
    if lopa["pfd_needed"]:
        needed = f"a PFD of {figure(lopa['pfd_needed'])} or less"
        yield ["Risk reduction still needed", lopa["verdict"], "", result["reduction"], needed]


def meetings(subject: Subject) -> Section | None:
    names = {member.user.username: str(member.user) for member in MEMBERS.records(subject.study)}
    rows = [
        [
            each["date"],
            each["title"],
            "\n".join(each["present"]),
            "\n".join(each["guests"]),
            each["notes"],
        ]
        for each in minutes(subject.records.get("meetings", []), names)
    ]
    columns = [
        Column("Date", 1.4),
        Column("Subject", 2),
        Column("Members", 2),
        Column("Guests", 2.3),
        Column("Notes", 4),
    ]
    return Section("Meetings", [Table("Meetings", columns, rows)]) if rows else None
