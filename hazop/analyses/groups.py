"""Common cause groups, as the fields of a form and as lines of the equations."""

from dataclasses import replace
from uuid import UUID

from django.http import Http404
from rest_framework import serializers

from hazop.accounts.models import User
from hazop.analyses import lines
from hazop.analyses.lines import ExpressionField, Stored
from hazop.records.models import Workspace
from hazop.records.serializers import Data
from hazop.records.writes import writing
from reliability.formats.equations import write_expression, write_group, write_value
from reliability.logic.common_cause import MODELS, CommonCauseGroup
from reliability.logic.computed import expression_of
from reliability.logic.study import Study


class GroupSerializer(lines.Versioned):
    name = serializers.CharField(max_length=200)
    members = serializers.ListField(
        child=serializers.CharField(),
        min_length=2,
        error_messages={"min_length": "Choose two or more members."},
    )
    model = serializers.ChoiceField(MODELS)
    factors = serializers.ListField(child=ExpressionField(), min_length=1)


def listed(workspace: Workspace) -> list[Data]:
    return [_as_data(each) for each in lines.directives(workspace, "ccf")]


def candidates(study: Study) -> list[Data]:
    """Events that are alike, and so could form a group: those of one generic set or one value."""
    alike: dict[tuple[bool, str], list[str]] = {}
    for name, value in study.values.items():
        if name not in study.derived:
            own = write_expression(study.expressions.get(name) or expression_of(value))
            alike.setdefault((name not in study.sets, study.sets.get(name, own)), []).append(name)
    for group in study.common_cause.values():
        own = "" if group.total is None else write_expression(group.total)
        alike.setdefault((not group.generic_set, group.generic_set or own), []).extend(
            group.members
        )
    return [
        {"title": f"No set, and the value {title}" if is_own else title, "events": events}
        for (is_own, title), events in sorted(alike.items(), key=lambda item: item[0][0])
        if len(events) > 1
    ]


def save(user: User, workspace: Workspace, key: UUID | None, given: Data) -> Data:
    note = f"{'Changed' if key else 'Declared'} the common cause group {given['name']}"
    with writing(user, workspace, note=note) as edit:
        trial = lines.Trial(workspace)
        old = [_find(workspace, key, given["version"])] if key else []
        if unknown := [name for name in given["members"] if not trial.study.find(name)]:
            raise serializers.ValidationError({"members": [f"There is no event {unknown[0]}."]})
        members, factors = tuple(given["members"]), tuple(given["factors"])
        group = CommonCauseGroup(given["name"], given["model"], members, factors)
        for each in old:
            group = replace(group, total=each.line.arguments.total, label=each.line.arguments.label)
        (record,) = lines.rewrite(edit, old, [write_group(group)])
        trial.check()
    return _as_data(_find(workspace, UUID(record["id"])))


def delete(user: User, workspace: Workspace, key: UUID, version: int) -> None:
    with writing(user, workspace, note="Removed a common cause group") as edit:
        old = _find(workspace, key, version)
        group = old.line.arguments
        # Members that had their value from the group's line keep it.
        values = [] if group.total is None else [write_value(m, group.total) for m in group.members]
        lines.rewrite(edit, [old], values)


def _find(workspace: Workspace, key: UUID, version: int | None = None) -> Stored:
    for each in lines.directives(workspace, "ccf"):
        if each.record["id"] == str(key):
            if version is not None:
                lines.require_version([each], version, _as_data(each))
            return each
    raise Http404("There is no such common cause group.")


def _as_data(stored: Stored) -> Data:
    group = stored.line.arguments
    return {
        "id": stored.record["id"],
        "version": lines.version_of([stored]),
        "name": group.name,
        "members": list(group.members),
        "model": group.model,
        "factors": list(map(write_expression, group.factors)),
    }
