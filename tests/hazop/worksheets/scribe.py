"""Works a study as the grid and the equation editor do, through the API."""

from uuid import uuid4

from hazop.equations.kinds import EQUATIONS

PARENTS = {"deviations": ("node", "nodes"), "causes": ("deviation", "deviations")}


class Scribe:
    def __init__(self, client, study):
        self.client, self.study, self.api = client, study, study.api_url

    def post(self, route, data=None):
        answer = self.client.post(self.api + route, data)
        assert answer.status_code < 300, answer.content
        return answer.json() if answer.content else None

    def rows(self, kind):
        return self.client.get(self.api + "worksheet/").json()["rows"][kind]

    def row(self, kind, words):
        """The one row that reads so, with a record of its own."""
        (row,) = [each for each in self.rows(kind) if words in (each["words"], each.get("event"))]
        return self.adopt(kind, row)

    def adopt(self, kind, row):
        if row["version"]:
            return row
        if kind in PARENTS:
            field, above = PARENTS[kind]
            self.adopt(above, next(each for each in self.rows(above) if each["id"] == row[field]))
        return self.edit(kind, row, row | {"derived": True})

    def edit(self, kind, row, fields):
        edit = {"kind": kind, "id": row["id"], "version": row["version"], "fields": fields}
        (result,) = self.post("edits/", {"edits": [edit]})["results"]
        assert result["status"] == "saved", result
        return result["record"]

    def add(self, kind, **fields):
        return self.edit(kind, {"id": str(uuid4()), "version": 0}, fields)

    def change(self, kind, words, **fields):
        return self.edit(kind, self.row(kind, words), fields)

    def delete(self, kind, words):
        self.edit(kind, self.row(kind, words), None)

    def add_cause(self, deviation, text):
        return self.add("causes", deviation=self.row("deviations", deviation)["id"], text=text)

    def hang(self, cause, text):
        return self.add("consequences", cause=self.row("causes", cause)["id"], text=text)

    @property
    def lines(self):
        return [line["text"] for line in EQUATIONS.data(self.study)]

    def type(self, *states):
        """Take the line that reads as the first of these through the others."""
        (line,) = [each for each in EQUATIONS.data(self.study) if each["text"] == states[0]]
        for text in states[1:]:
            line = self.edit("equations", line, None if text is None else {"text": text})

    @property
    def causes(self):
        """Each as its words, then its state if it has one, then its consequences."""
        below = self.rows("consequences")
        return [
            " / ".join(
                [
                    *filter(None, [cause["words"], cause["state"]]),
                    *(each["text"] for each in below if each["cause"] == cause["id"]),
                ]
            )
            for cause in self.rows("causes")
        ]

    @property
    def last_step(self):
        return self.study.changes.last().step
