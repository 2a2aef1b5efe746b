from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class Config(AppConfig):
    name = "hazop.config"

    def ready(self) -> None:
        import_module("hazop.config.celery")
        # Each app registers its kinds of record and its analyses in these modules.
        autodiscover_modules("kinds", "analyses")
