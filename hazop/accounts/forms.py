from django.contrib.auth.forms import UserCreationForm

from hazop.accounts.models import User


class JoinForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "name"]
        help_texts = {
            "username": "Letters, digits and @ . + - _",
            "name": "As it should stand on revisions and reports.",
        }
