"""The one logic model that every notation is translated into."""
