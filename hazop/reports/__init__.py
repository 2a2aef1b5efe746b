"""What managers see: the dashboard, the study report, and the study file."""
