from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class Backups(AppConfig):
    name = "hazop.backups"

    def ready(self) -> None:
        from hazop.backups.epochs import remember

        user_logged_in.connect(remember)
