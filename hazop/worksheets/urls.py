from hazop.worksheets import risk_urls

urlpatterns = [*risk_urls.urlpatterns]
api = [*risk_urls.api]
