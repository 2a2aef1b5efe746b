"""The example studies that `serve --demo` loads."""
