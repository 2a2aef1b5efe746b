from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response

from hazop.accounts import services
from hazop.accounts.models import Invitation, Token, User


class IsAdministrator(BasePermission):
    message = "Only an administrator manages accounts."

    def has_permission(self, request: Request, view: Any) -> bool:
        return request.user.is_superuser


class AccountSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "username", "name"]
        read_only_fields = ["username"]


class UserSerializer(AccountSerializer):
    admin = serializers.BooleanField(source="is_superuser")
    active = serializers.BooleanField(source="is_active")

    class Meta(AccountSerializer.Meta):
        fields = [*AccountSerializer.Meta.fields, "admin", "active"]

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if self.instance == self.context["request"].user and False in data.values():
            raise serializers.ValidationError("Ask another administrator to do this to you.")
        return data


class TokenSerializer(serializers.ModelSerializer):
    token = serializers.CharField(read_only=True, help_text="Given once, when it is made.")

    class Meta:
        model = Token
        fields = ["id", "name", "created", "used", "token"]
        read_only_fields = ["used"]


class InvitationSerializer(serializers.ModelSerializer):
    class Meta:
        model = Invitation
        fields = ["id", "note", "admin", "expires"]
        read_only_fields = ["expires"]


class OneTimeLinkSerializer(serializers.Serializer):
    link = serializers.URLField()


class Account(generics.RetrieveUpdateAPIView):
    serializer_class = AccountSerializer

    def get_object(self) -> User:
        return self.request.user


class Tokens(mixins.ListModelMixin, mixins.DestroyModelMixin, viewsets.GenericViewSet):
    queryset = Token.objects.none()
    serializer_class = TokenSerializer

    def get_queryset(self) -> QuerySet[Token]:
        return self.request.user.tokens.order_by("pk")

    def create(self, request: Request) -> Response:
        asked = TokenSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        token, secret = services.make_token(request.user, **asked.validated_data)
        return Response({**TokenSerializer(token).data, "token": secret}, 201)


class Invitations(mixins.ListModelMixin, mixins.DestroyModelMixin, viewsets.GenericViewSet):
    permission_classes = [IsAdministrator]
    serializer_class = InvitationSerializer

    def get_queryset(self) -> QuerySet[Invitation]:
        return services.open_invitations()

    @extend_schema(responses={201: OneTimeLinkSerializer})
    def create(self, request: Request) -> Response:
        asked = InvitationSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        link = services.invite(**asked.validated_data)
        return Response({"link": request.build_absolute_uri(link)}, 201)


class Users(mixins.ListModelMixin, mixins.UpdateModelMixin, viewsets.GenericViewSet):
    permission_classes = [IsAdministrator]
    queryset = User.objects.order_by("username")
    serializer_class = UserSerializer

    @extend_schema(request=None, responses={201: OneTimeLinkSerializer})
    @action(detail=True, methods=["post"])
    def reset(self, request: Request, pk: str) -> Response:
        """A link with which this person sets a new password."""
        link = services.invite(user=self.get_object())
        return Response({"link": request.build_absolute_uri(link)}, 201)
