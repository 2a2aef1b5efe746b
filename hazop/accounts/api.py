from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.permissions import BasePermission
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from hazop.accounts import mail, services
from hazop.accounts.models import Identity, Invitation, Token, User


class IsAdministrator(BasePermission):
    message = "Only an administrator manages accounts."

    def has_permission(self, request: Request, view: Any) -> bool:
        return request.user.is_superuser


class AccountSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "username", "name", "email", "reminders", "mail_error"]
        read_only_fields = ["username", "mail_error"]

    def update(self, user: User, data: dict[str, Any]) -> User:
        if data.get("email", user.email) != user.email or data.get("reminders") is False:
            user.mail_error = ""
        return super().update(user, data)


class UserSerializer(AccountSerializer):
    admin = serializers.BooleanField(source="is_superuser")
    active = serializers.BooleanField(source="is_active")

    class Meta(AccountSerializer.Meta):
        fields = [*AccountSerializer.Meta.fields, "admin", "active"]

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        lowered = False in (data.get("is_superuser"), data.get("is_active"))
        if lowered and self.instance == self.context["request"].user:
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
        fields = ["id", "note", "admin", "expires", "email", "mail_error"]
        read_only_fields = ["expires", "mail_error"]

    def validate_email(self, email: str) -> str:
        if email and not mail.is_set_up():
            raise serializers.ValidationError(
                "This server sends no e-mail. Send the link yourself."
            )
        return email


class OneTimeLinkSerializer(serializers.Serializer):
    link = serializers.URLField()


class InvitedSerializer(OneTimeLinkSerializer):
    mail_error = serializers.CharField(allow_blank=True, help_text="Why it was not mailed.")


class Account(generics.RetrieveUpdateAPIView):
    serializer_class = AccountSerializer

    def get_object(self) -> User:
        return self.request.user


class OwnIdentity(APIView):
    @extend_schema(responses={204: None})
    def delete(self, request: Request) -> Response:
        """Stop signing in through the single sign-on provider."""
        if not request.user.has_usable_password():
            detail = "You would have no way to sign in. Ask an administrator for a password link."
            raise serializers.ValidationError({"detail": detail})
        Identity.objects.filter(user=request.user).delete()
        return Response(status=204)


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

    @extend_schema(responses={201: InvitedSerializer})
    def create(self, request: Request) -> Response:
        asked = InvitationSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        link = services.invite(**asked.validated_data)
        email = asked.validated_data.get("email")
        error = services.mail_invitation(link, email, request.user) if email else ""
        return Response({"link": services.address(request, link), "mail_error": error}, 201)


class Users(mixins.ListModelMixin, mixins.UpdateModelMixin, viewsets.GenericViewSet):
    permission_classes = [IsAdministrator]
    queryset = User.objects.order_by("username")
    serializer_class = UserSerializer

    @extend_schema(request=None, responses={201: OneTimeLinkSerializer})
    @action(detail=True, methods=["post"])
    def reset(self, request: Request, pk: str) -> Response:
        """A link with which this person sets a new password."""
        link = services.invite(user=self.get_object())
        return Response({"link": services.address(request, link)}, 201)
