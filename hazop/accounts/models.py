from django.contrib.auth.models import AbstractUser
from django.db import models

# No account can be given this name, and nobody can sign in under it.
EXAMPLES_AUTHOR = "Guideword examples"


class User(AbstractUser):
    """An administrator (`is_superuser`) manages accounts, and sees no study for being one."""

    name = models.CharField("full name", max_length=150, blank=True)
    reminders = models.BooleanField(default=True, help_text="E-mail about due actions.")
    mail_error = models.CharField(max_length=300, blank=True)  # why the last one was not sent

    def __str__(self) -> str:
        return self.name or self.username


class Identity(models.Model):
    """Who a user is at a sign-in provider."""

    user = models.OneToOneField(User, models.CASCADE)
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    label = models.CharField(max_length=150)  # for people to read; it proves nothing

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_identity")]

    def __str__(self) -> str:
        return self.label


class Invitation(models.Model):
    """A link that works once: it makes an account, or sets the password of `user`."""

    digest = models.CharField(max_length=64, unique=True)
    note = models.CharField(max_length=200, blank=True)
    admin = models.BooleanField(default=False)
    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    expires = models.DateTimeField()
    email = models.EmailField(blank=True, help_text="Where to mail the link.")
    mail_error = models.CharField(max_length=300, blank=True)

    def __str__(self) -> str:
        return self.note or self.email


class Token(models.Model):
    """Only a digest is kept, so a copy of the database holds no usable token."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    created = models.DateTimeField(auto_now_add=True)
    used = models.DateField(null=True)

    def __str__(self) -> str:
        return self.name
