from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm

from hazop.accounts.models import User

PASSWORD_RULES = "At least 8 characters. Not only digits, not a common one, and unlike your name."


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": "The username or the password is wrong. Capital letters matter in both."
    }


class JoinForm(UserCreationForm):
    class Meta:
        model = User
        fields = ["username", "name"]
        error_messages = {"username": {"invalid": "Leave out spaces, and signs not listed below."}}
        help_texts = {
            "username": "Letters, digits and @ . + - _",
            "name": "As it should stand on revisions and reports.",
        }


def shorten_hints(form: forms.BaseForm) -> None:
    """One line about a new password, in place of Django's five. Call it before validating."""
    first, again = (field for name, field in form.fields.items() if name[-1] in "12")
    first.help_text, again.help_text = PASSWORD_RULES, ""
