from django import template
from django.urls import reverse

from hazop.manual.book import address
from hazop.manual.topics import BY_ANALYSIS, topic_of

register = template.Library()


@register.simple_tag(takes_context=True)
def help_url(context: template.Context) -> str:
    """This page's section of the manual. An error page has none, and gets the contents."""
    route = getattr(context.get("request"), "resolver_match", None)
    model = context.get("model")
    topic = route and topic_of(route.view_name, model["kind"] if isinstance(model, dict) else "")
    return address(topic) if topic else reverse("help")


@register.simple_tag
def help_of_analyses() -> dict[str, str]:
    return {name: address(topic) for name, topic in BY_ANALYSIS.items()}
