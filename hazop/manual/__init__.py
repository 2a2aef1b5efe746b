"""The Markdown of `docs/`, served as the help of every page."""
