"""The analyses of a fault tree, and the forms for event models, common cause and event trees."""
