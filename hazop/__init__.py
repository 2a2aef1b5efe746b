"""The Guideword web application."""
