from rest_framework import serializers

from hazop.accounts.models import User
from hazop.records.models import Member, Role
from hazop.records.registry import Kind, register
from hazop.records.serializers import Data, RecordSerializer
from hazop.records.writes import Edit


class MemberSerializer(RecordSerializer):
    username = serializers.SlugRelatedField(
        source="user",
        slug_field="username",
        queryset=User.objects.all(),
        error_messages={"does_not_exist": "Nobody has the username {value}. Invite them first."},
    )

    class Meta:
        model = Member
        fields = ["id", "version", "username", "role"]


def check_member(edit: Edit, before: Data | None, after: Data | None) -> None:
    others = MEMBERS.records(edit.workspace).exclude(key=(before or after or {})["id"])
    if after and others.filter(user__username=after["username"]).exists():
        raise serializers.ValidationError({"username": ["This person is a member already."]})
    stays_owner = after and after["role"] == Role.OWNER
    if before and not stays_owner and not others.filter(role=Role.OWNER).exists():
        raise serializers.ValidationError({"role": ["Make someone else an owner first."]})


MEMBERS = register(
    Kind(
        "members",
        "member",
        MemberSerializer,
        "{username} as {role}".format_map,
        routes=("studies", "databanks"),
        role=Role.OWNER,
        content=False,
        related=("user",),
        before_write=check_member,
    )
)
