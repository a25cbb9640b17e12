from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate


class AccountsConfig(AppConfig):
    name = "accounts"

    def ready(self) -> None:
        from django_q.signals import post_execute_in_worker

        from accounts.audit.triggers import install_triggers
        from accounts.database_files import restrict_database_files
        from accounts.idle import start_clock
        from accounts.logs import strip_task_failure

        post_migrate.connect(install_triggers, sender=self)
        connection_created.connect(restrict_database_files)
        user_logged_in.connect(start_clock)
        post_execute_in_worker.connect(strip_task_failure)
