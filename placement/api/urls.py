from django.urls import path

from placement.api import reference, views

urlpatterns = [
    path("", reference.show_reference, name="api-reference"),
    path("schema/", reference.SchemaView.as_view(), name="api-schema"),
    path("rounds/", views.RoundList.as_view(), name="api-rounds"),
    path("rounds/<int:round_id>/", views.RoundDetail.as_view(), name="api-round"),
    path("rounds/<int:round_id>/placements/", views.PlacementList.as_view(), name="api-placements"),
    path("cases/", views.CaseList.as_view(), name="api-cases"),
    path("cases/<int:case_id>/", views.CaseDetail.as_view(), name="api-case"),
    path("affiliates/", views.AffiliateList.as_view(), name="api-affiliates"),
    path("affiliates/<int:affiliate_id>/", views.AffiliateDetail.as_view(), name="api-affiliate"),
    path("capacities/", views.CapacityList.as_view(), name="api-capacities"),
    path("events/", views.EventList.as_view(), name="api-events"),
]
