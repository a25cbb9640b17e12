from typing import Any

from django.apps import AppConfig
from django.db import connection
from django.db.models.signals import post_migrate

from placement.engine.problem import HEAD_COUNTS


class PlacementConfig(AppConfig):
    name = "placement"

    def ready(self) -> None:
        post_migrate.connect(create_head_counts, sender=self)


def create_head_counts(**_: Any) -> None:
    from placement.models import Service

    if Service._meta.db_table in connection.introspection.table_names():
        for name in HEAD_COUNTS:
            Service.objects.get_or_create(key=name, defaults={"name": name})
