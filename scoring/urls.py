from django.urls import path

from scoring.views import national, reports, training

urlpatterns = [
    path("", reports.list_models, name="models"),
    path("<int:model_id>/", reports.show_model, name="model"),
    path("<int:model_id>/activate/", reports.activate_model, name="model-activate"),
    path("deactivate/", reports.deactivate_model, name="model-deactivate"),
    path("national/", national.list_quarters, name="national-figures"),
    path("national/import/", national.import_figures, name="national-import"),
    path("train/", training.train_model, name="model-train"),
    path("training/<int:job_id>/", training.follow_training, name="training-progress"),
    path("training/<int:job_id>/cancel/", training.cancel_training, name="training-cancel"),
]
