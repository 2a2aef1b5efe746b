from django.apps import AppConfig


class Examples(AppConfig):
    name = "hazop.examples"

    def ready(self) -> None:
        from hazop.accounts.services import WELCOMES
        from hazop.examples.loading import welcome

        WELCOMES.append(welcome)
