from django.urls import path

from scoring.backtests.views import capacities, results, running

urlpatterns = [
    path("", results.list_backtests, name="backtests"),
    path("new/", running.start_backtest, name="backtest-new"),
    path("jobs/<int:job_id>/", running.follow_job, name="backtest-progress"),
    path("jobs/<int:job_id>/cancel/", running.cancel, name="backtest-cancel"),
    path("<int:backtest_id>/", results.show_backtest, name="backtest"),
    path("<int:backtest_id>/capacities/", capacities.show_trials, name="backtest-capacities"),
    path("<int:backtest_id>/capacities/try/", capacities.start_trial, name="backtest-try"),
    path(
        "<int:backtest_id>/<slug:table>.<slug:file_format>",
        results.download,
        name="backtest-download",
    ),
]
